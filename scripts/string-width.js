// Stands in for the package with which yargs lays out the help. Our help is ASCII, and that package's tables of
// Unicode take longer to load than all of yargs.
export default (text) => text.length;
