/** What the customer is asked to do at the bank. A customer module receives this. */
export interface CustomerTask {
  /** Where the bank wants the customer's browser to go. Empty when the approval happens in the bank's app. */
  link: string;
  /** Where the bank sends the browser back to. It is never called. */
  redirectUri: string;
  decision: "approve" | "deny";
  /** What the suite knows of the matter, such as `authorisationId` and `psuId`. */
  variables: Record<string, string>;
}

/** Plays the customer, and gives the address on which the browser landed, where that is known. */
export type Customer = (task: CustomerTask) => Promise<URL | undefined>;

export function variablesOf({ link, redirectUri, decision, variables }: CustomerTask): Record<string, string> {
  return { ...variables, link, redirectUri, decision };
}

export function isLanding(url: URL, redirectUri: string): boolean {
  const { origin, pathname } = new URL(redirectUri);
  return url.origin === origin && url.pathname === pathname;
}
