// A stand-in for WeCom on loopback. It answers only to its secret, so a sync shows that the stored one still opens.
import { once } from "node:events";
import { createServer } from "node:http";

const SECRET = "the source's secret";

/** @type {Record<string, object>} */
const REPLIES = {
  gettoken: { access_token: "token", expires_in: 7200 },
  "department/simplelist": { department_id: [{ id: 1, parentid: 0 }] },
  "department/get": { department: { id: 1, name: "Branch", department_leader: ["lin"] } },
  "user/list": {
    userlist: [
      { userid: "lin", name: "Lin", department: [1], position: "Lead", status: 1 },
      { userid: "max", name: "Max", department: [1], direct_leader: ["lin"], status: 1 },
      { userid: "noa", name: "Noa", department: [1], direct_leader: ["lin"], status: 1 },
    ],
  },
};

/**
 * The `provider` of a source that follows it.
 * @param {import("node:test").TestContext} t
 */
export async function startSource(t) {
  const server = createServer((request, response) => {
    const url = new URL(request.url ?? "", "http://127.0.0.1");
    const call = url.pathname.replace("/cgi-bin/", "");
    const isRefused = call === "gettoken" && url.searchParams.get("corpsecret") !== SECRET;
    const reply = isRefused ? { errcode: 40001 } : { errcode: 0, ...REPLIES[call] };
    response.writeHead(200, { "content-type": "application/json", connection: "close" });
    response.end(JSON.stringify(reply));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close());
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  return { wecom: { corpId: "corp", secret: SECRET, baseUrl: `http://127.0.0.1:${port}` } };
}
