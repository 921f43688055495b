export { derivationDot } from "./dot.ts";
export { Mismatch } from "./mismatch.ts";
export { printDerivation, printModel } from "./print.ts";
export { readModel, readWitness, type Witness, type WitnessOptions } from "./read.ts";
