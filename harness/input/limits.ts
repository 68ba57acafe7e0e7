const MEGABYTE = 1024 * 1024;

/** Each limit is above real use; docs/safety.md explains them. */
export const LIMITS = {
  settingsFileBytes: 5 * MEGABYTE,
  contractFileBytes: 50 * MEGABYTE,
  harFileBytes: 500 * MEGABYTE,
  responseBytes: 100 * MEGABYTE,
  nesting: 200,
  yamlAliases: 1000,
  pages: 5000,
} as const;

export function megabytes(bytes: number): string {
  return `${Math.ceil(bytes / MEGABYTE)} MB`;
}
