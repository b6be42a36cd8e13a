/** Of the JSON result. A change that an older reader would misread needs a new one, and a migration. */
export const RESULT_VERSION = 1;
