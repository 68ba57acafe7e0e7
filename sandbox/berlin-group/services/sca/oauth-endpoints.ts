import type { Settings } from "../../state/settings.js";

const pathOf = (setting: string): string => new URL(setting, "http://localhost").pathname;

/** The paths of the authorisation server. Of a setting that is a whole URL, only the path counts. */
export function endpointsOf({ sca: { oauth } }: Settings): Record<"metadata" | "authorisation" | "token", string> {
  return {
    metadata: pathOf(oauth?.metadataUrl ?? "/.well-known/oauth-authorization-server"),
    authorisation: pathOf(oauth?.authorisationUrl ?? "/oauth/authorise"),
    token: pathOf(oauth?.tokenUrl ?? "/oauth/token"),
  };
}
