import { generateKeyPairSync, sign } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";

/**
 * An OIDC issuer on loopback.
 * @param {import("node:test").TestContext} t
 */
export async function startIssuer(t) {
  const { publicKey, privateKey } = generateKeyPairSync("ed25519");
  const keys = [{ ...publicKey.export({ format: "jwk" }), kid: "only", alg: "EdDSA" }];
  const server = createServer((_, response) => response.end(JSON.stringify({ keys })));
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close());
  const iss = `http://127.0.0.1:${/** @type {import("node:net").AddressInfo} */ (server.address()).port}`;
  /** @param {object} part */
  const encode = (part) => Buffer.from(JSON.stringify(part)).toString("base64url");
  return {
    /** The flags that make a server trust it. */
    args: ["--oidc-issuer", iss, "--oidc-audience", "orgline", "--oidc-jwks-url", `${iss}/keys`],
    /** @param {string} sub */
    tokenFor(sub) {
      const claims = { iss, sub, aud: "orgline", scope: "orgline:read", exp: Math.floor(Date.now() / 1000) + 3600 };
      const signed = `${encode({ alg: "EdDSA", kid: "only" })}.${encode(claims)}`;
      return `${signed}.${sign(null, Buffer.from(signed), privateKey).toString("base64url")}`;
    },
  };
}
