"""BenchExec tool-info module for Strahler."""

import benchexec.result as result
from benchexec.tools.template import BaseTool2

MEBIBYTE = 1 << 20
# Strahler polls its memory, so it needs room to stop a lane before the kernel stops the run.
MEMORY_SHARE = 0.9
# BenchExec counts a run that passes its limit as a timeout, so Strahler must have answered and ended by then.
PROCESSOR_RESERVE_SECONDS = 2

VERDICTS = {
    "sat": result.RESULT_TRUE_PROP,
    "unsat": result.RESULT_FALSE_PROP,
    "unknown": result.RESULT_UNKNOWN,
}


def processor_seconds(limit):
    return max(limit - PROCESSOR_RESERVE_SECONDS, limit / 2)


class Tool(BaseTool2):
    """
    Strahler solves constrained Horn clauses in the CHC-COMP format.
    The property holds ("true") when the clauses are satisfiable.
    """

    REQUIRED_PATHS = ["strahler", "bin", "lib"]

    def name(self):
        return "Strahler"

    def executable(self, tool_locator):
        return tool_locator.find_executable("strahler")

    def version(self, executable):
        words = self._version_from_tool(executable).split()
        return next((word for word in words if word[0].isdigit()), "")

    def cmdline(self, executable, options, task, rlimits):
        limits = {
            "--jobs": rlimits.cpu_cores,
            "--memory": rlimits.memory and int(rlimits.memory * MEMORY_SHARE / MEBIBYTE),
            "--cpu-timeout": rlimits.cputime and processor_seconds(rlimits.cputime),
            # No run can use more wall time than CPU time without idling.
            "--timeout": rlimits.walltime or rlimits.cputime,
        }
        given = {option.split("=")[0] for option in options}
        command = [executable, *options]
        for flag, value in limits.items():
            if value and flag not in given:
                command += [flag, str(value)]
        return [*command, task.single_input_file]

    def determine_result(self, run):
        # The first response counts: a witness may follow it.
        for line in run.output:
            line = line.strip()
            if line in VERDICTS:
                return VERDICTS[line]
            if line.startswith("(error "):
                return result.RESULT_ERROR + " (bad input)"
        return result.RESULT_ERROR
