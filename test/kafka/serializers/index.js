export { default } from "@confluentinc/schemaregistry";
