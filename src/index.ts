export { InputError } from "./model/errors.js";
export * from "./model/api/index.js";
