<?xml version="1.0"?>
<!DOCTYPE benchmark PUBLIC "+//IDN sosy-lab.org//DTD BenchExec benchmark 2.3//EN" "https://www.sosy-lab.org/benchexec/benchmark-2.3.dtd">
<!-- The tracks and limits of CHC-COMP 2025. Paths count from this file. The dot in the tool's name makes BenchExec
     import strahler.py from a folder named benchexec_tools on PYTHONPATH, as the competition archive has it. -->
<benchmark tool="benchexec_tools.strahler" timelimit="30 min" hardtimelimit="30 min" memlimit="30 GB" cpuCores="8">
  <propertyfile>chc-comp25-benchmarks/properties/check-sat.prp</propertyfile>
  <rundefinition name="check-sat">
    <tasks name="LIA">
      <includesfile>chc-comp25-benchmarks/LIA.set</includesfile>
    </tasks>
    <tasks name="LIA-Lin">
      <includesfile>chc-comp25-benchmarks/LIA-Lin.set</includesfile>
    </tasks>
    <tasks name="LIA-Arrays">
      <includesfile>chc-comp25-benchmarks/LIA-Arrays.set</includesfile>
    </tasks>
    <tasks name="LIA-Lin-Arrays">
      <includesfile>chc-comp25-benchmarks/LIA-Lin-Arrays.set</includesfile>
    </tasks>
    <tasks name="ADT-LIA">
      <includesfile>chc-comp25-benchmarks/ADT-LIA.set</includesfile>
    </tasks>
    <tasks name="ADT-LIA-Arrays">
      <includesfile>chc-comp25-benchmarks/ADT-LIA-Arrays.set</includesfile>
    </tasks>
    <tasks name="LRA-Lin">
      <includesfile>chc-comp25-benchmarks/LRA-Lin.set</includesfile>
    </tasks>
    <tasks name="BV">
      <includesfile>chc-comp25-benchmarks/BV.set</includesfile>
    </tasks>
  </rundefinition>
</benchmark>
