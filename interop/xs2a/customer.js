// Plays the customer by making the calls that a bank's own login pages would make to XS2A's consent management.

async function call(method, path, psuId) {
  const response = await fetch(`${process.env.XS2A_URL}/psu-api${path}`, {
    method,
    headers: { "Instance-ID": "UNDEFINED", "Content-Type": "application/json", "PSU-ID": psuId },
    body: method === "PUT" ? "{}" : undefined,
  });
  if (!response.ok) throw new Error(`${method} ${path} gave ${response.status}`);
  return method === "GET" ? response.json() : undefined;
}

const KINDS = {
  consent: {
    path: "/v1/ais/consent",
    idIn: (found) => found.accountConsent.id,
    approve: "confirm-consent",
    deny: "reject-consent",
  },
  payment: {
    path: "/v1/payment",
    idIn: (found) => found.payment.paymentId,
    approve: "status/ACCP",
    deny: "status/RJCT",
  },
  cancellation: {
    path: "/v1/payment",
    lookUp: "/cancellation",
    idIn: (found) => found.payment.paymentId,
    approve: "status/CANC",
  },
};

export default async function customer({ decision, variables: { resourceKind, authorisationId, psuId } }) {
  const kind = KINDS[resourceKind];
  const id = kind.idIn(await call("GET", `${kind.path}${kind.lookUp ?? ""}/redirect/${authorisationId}`, psuId));
  const scaStatus = decision === "approve" ? "FINALISED" : "FAILED";
  await call("PUT", `${kind.path}/${id}/authorisation/${authorisationId}/status/${scaStatus}`, psuId);
  await call("PUT", `${kind.path}/${id}/${kind[decision]}`, psuId);
}
