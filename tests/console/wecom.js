// A stand-in for WeCom's contacts API, on loopback.

import { once } from 'node:events';
import { createServer } from 'node:http';
import { after } from 'node:test';

export const SECRET = 'a-secret';
const TOKEN = 'stand-in-token';

/** @param {string} userid @param {string} name @param {number} department */
export const member = (userid, name, department) => ({ userid, name, department: [department], status: 1 });

export async function startWeCom() {
  const departments = [
    { id: 1, parentid: 0, name: 'Harbour', order: 1 },
    { id: 2, parentid: 1, name: 'Docks', order: 1 },
  ];
  const names = ['Ida Marsh', 'Jon Birch', 'Kim Vale', 'Lou Penn', 'Max Ford', 'Nia Cole'];
  const company = { url: '', members: names.map((name, index) => member(`w${index}`, name, 2)) };

  /** @param {URL} url */
  function answer({ pathname, searchParams: query }) {
    if (pathname.endsWith('/gettoken'))
      return query.get('corpsecret') === SECRET ? { access_token: TOKEN, expires_in: 7200 } : { errcode: 40001 };
    if (query.get('access_token') !== TOKEN) return { errcode: 42001 };
    if (pathname.endsWith('/department/simplelist')) return { department_id: departments };
    if (pathname.endsWith('/department/get')) return { department: departments[Number(query.get('id')) - 1] };
    return {
      userlist: company.members.filter(({ department }) => department[0] === Number(query.get('department_id'))),
    };
  }

  const server = createServer((request, response) => {
    response.setHeader('content-type', 'application/json');
    response.end(JSON.stringify({ errcode: 0, ...answer(new URL(request.url ?? '', company.url)) }));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  after(() => server.close().closeAllConnections());
  company.url = `http://127.0.0.1:${/** @type {import('node:net').AddressInfo} */ (server.address()).port}`;
  return company;
}
