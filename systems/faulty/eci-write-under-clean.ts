// ECI where the application writes under either kind of lock, as §7.7.4 of the thesis allows. After LC the CPU may
// still hold a shared copy, which goes stale.
import eci, { app, Data, latest, Line, memory } from "../eci.js";

const faulty = eci.variant("ECI, writing under a clean lock");

faulty.replaceRule("AppWrite", { line: Line, value: Data }, ({ line, value }) => {
  faulty.requires(app.at(line).is("Reading", "Writing")); // should be only Writing
  memory.at(line).set(value);
  latest.at(line).set(value);
});

export default faulty;
