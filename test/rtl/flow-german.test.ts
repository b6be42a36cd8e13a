import { testFlows } from "./flow-support.js";

testFlows("german");
