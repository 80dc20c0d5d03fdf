// The npm package oidc-provider, which signs one person in without a form.
// Its argument is JSON: the port, the client's registration, and that person's claims.
import { createServer } from "node:http";
import Provider from "oidc-provider";

const { port, client, claims, methods } = JSON.parse(process.argv[2]);
const provider = new Provider(`http://127.0.0.1:${port}`, {
  clients: [client],
  clientAuthMethods: methods,
  claims: { email: ["email", "email_verified"], profile: ["name", "preferred_username"] },
  features: { devInteractions: { enabled: false }, jwtUserinfo: { enabled: true } },
  pkce: { required: () => true },
  findAccount: (_, accountId) => ({ accountId, claims: () => ({ sub: accountId, ...claims }) }),
});
const answer = provider.callback();

createServer(async (request, response) => {
  if (!request.url.startsWith("/interaction/")) return answer(request, response);
  const { params } = await provider.interactionDetails(request, response);
  const grant = new provider.Grant({ accountId: "7", clientId: params.client_id });
  grant.addOIDCScope(params.scope);
  const result = { login: { accountId: "7" }, consent: { grantId: await grant.save() } };
  return provider.interactionFinished(request, response, result);
}).listen(port, "127.0.0.1");
