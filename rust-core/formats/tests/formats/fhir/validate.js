// Validates each FHIR file that is named, prints the errors, and fails if there are any.
const { Fhir } = require("fhir");
const { readFileSync } = require("fs");

for (const path of process.argv.slice(2)) {
  const resource = JSON.parse(readFileSync(path, "utf8"));
  const { valid, messages } = new Fhir().validate(resource, { errorOnUnexpected: true });
  const errors = messages.filter(({ severity }) => ["error", "fatal"].includes(severity));
  if (!valid || errors.length > 0) {
    console.error(path, errors.slice(0, 5));
    process.exitCode = 1;
  }
}
