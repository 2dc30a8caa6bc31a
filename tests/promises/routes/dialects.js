// A request for each route and parameter of the three REST dialects. They run in order, on the founded company.
import { NO_TOKEN, request } from "./requests.js";

const EVERYDO = "/everydo/api/v1/org";
const WORKPLUS = "/workplus/v1/admin/organizations";
const EASEMOB = "/easemob/any/default";
const FORM = { "content-type": "application/x-www-form-urlencoded" };

/** Everydo takes these by GET and by POST. Each write is followed by a read that shows it. */
const EVERYDO_CALLS = [
  "get_objects_info?objects=person:ada,ou:default,group:makers,person:nobody&account=default&skip_cache=true",
  "get_ou_detail?ou_id=labs",
  "get_ou_detail?ou_id=labs&include_disabled=true",
  "get_ou_detail?ou_id=labs&include_diabled=true",
  "search?ou=default&scope=subtree&object_type=person&q=zhangsan",
  "search?ou=labs&scope=onelevel&include_disabled=true",
  "list_person_ougroups?person=ada",
  "add_group_members?group=makers&persons=bo,dee",
  "list_groups_members?groups=makers,cad",
  "remove_group_members?group=makers&persons=bo,dee",
  "list_groups_members?groups=makers",
  "add_relation?person=gus&superior=bo&subordinate=cy&colleague=ada",
  "list_relations?person=gus",
  "remove_relation?person=gus&superior=bo&subordinate=cy&colleague=ada",
  "list_relations?person=gus&relation=superior,colleague",
];

const SYNCED = [
  { id: "desk", object_type: "ou", parent: "default", title: "Desk" },
  { id: "crew", object_type: "group", parent: "desk", title: "Crew" },
  { id: "007", object_type: "person", parent: "desk", title: "Jo", number: 7, email: "jo@example.com", disable: true },
];

const EVERYDO_ROUTES = [
  ...["GET", "POST"].flatMap((method) => EVERYDO_CALLS.map((call) => request(`${method} ${EVERYDO}/${call}`, 200))),
  request(`POST ${EVERYDO}/sync`, 200, { objects_detail: SYNCED, send_mail: false }),
  request(`POST ${EVERYDO}/get_objects_info`, 200, "objects=ou:desk,group:crew,person:007", FORM),
  request(`GET ${EVERYDO}/remove_objects?objects=person:007`, 200),
  request(`POST ${EVERYDO}/remove_objects`, 200, { objects: ["ou:desk", "group:crew"] }),
  request(`GET ${EVERYDO}/get_ou_detail?ou_id=desk`, 404),
  request(`GET ${EVERYDO}/get_ou_detail?ou_id=labs&access_token=TOKEN`, 200, undefined, NO_TOKEN),
  request(`GET ${EVERYDO}/get_ou_detail?ou_id=labs`, 401, undefined, NO_TOKEN),
  request(`GET ${EVERYDO}/get_ou_detail?ou_id=labs&account=other`, 403),
  request(`POST ${EVERYDO}/remove_objects?objects=ou:labs`, 409),
  request(`GET ${EVERYDO}/sync`, 405),
];

const WORKPLUS_READS = [
  "AC?domain_id=default",
  "AC/labs",
  "AC/serial/S-7",
  "AC/page-orgs?skip=1&limit=2",
  "AC/page-orgs?kw=sal&refresh_time=-1",
  "AC/page-orgs?refresh_time=99999999999999",
  "AC/view?org_id=sales",
  "AC/view?org_id=sales&employee_skip=1&employee_limit=1",
  "AC/view?org_skip=1&org_limit=1&counting=false",
  "AC/tree",
  "AC/tree?org_id=labs",
  "AC/list-all",
  "AC/list-all?org_id=labs",
  "AC/none",
];

const UNIT = { name: "East", type: "CORP", logo: "east.png", tel: "1", contact: "Bo", sn: "3", sort_order: 4 };

const WORKPLUS_ROUTES = [
  ...WORKPLUS_READS.map((path) => request(`GET ${WORKPLUS}/${path}`, 200)),
  request(`POST ${WORKPLUS}/AC/legal`, 200, { ...UNIT, serial_no: "S-8", new_parentId: "labs" }),
  request(`GET ${WORKPLUS}/AC/serial/S-8?access_token=TOKEN`, 200, undefined, NO_TOKEN),
  request(`POST ${WORKPLUS}/AC/legal`, 200, { new_parent_id: "acme" }),
  request(`GET ${WORKPLUS}/AC/legal`, 200),
  request(`POST ${WORKPLUS}/AC/import-orgs`, 200, [
    { name: "Sales", type: "DEPT", parent_path: "Acme", sn: "5" },
    { name: "Lost", type: "DEPT", parent_path: "Acme/West" },
  ]),
  request(`DELETE ${WORKPLUS}/AC/labs`, 200),
  request(`DELETE ${WORKPLUS}/AC/shed`, 200),
  request(`GET ${WORKPLUS}/AC/shed`, 200),
  request(`GET ${WORKPLUS}/AC`, 401, undefined, NO_TOKEN),
  request(`GET ${WORKPLUS}/AC?domain_id=other`, 403),
];

const EASEMOB_ROUTES = [
  request(`POST ${EASEMOB}/groups`, 200, { path: "north", fullname: "North", parent: "/Acme/Sales", floor: 2 }),
  request(`POST ${EASEMOB}/groups`, 400, { path: "north" }),
  request(`PUT ${EASEMOB}/groups/south`, 200, { fullname: "South", parent: "north" }),
  request(`PUT ${EASEMOB}/groups/south`, 200, { parent: "acme" }),
  request(`PUT ${EASEMOB}/users/kim`, 200, { name: "Kim", email: "kim@example.com", department: "north", desk: 4 }),
  request(`GET ${EASEMOB}/groups/north/has/users`, 200),
  request(`PUT ${EASEMOB}/users/kim`, 200, { activated: false, department: "/" }),
  request(`GET ${EASEMOB}/groups`, 200),
  request(`GET ${EASEMOB}/groups/north?access_token=TOKEN`, 200, undefined, NO_TOKEN),
  request(`DELETE ${EASEMOB}/groups/north`, 200),
  request(`GET ${EASEMOB}/groups/north`, 404),
  request(`GET ${EASEMOB}/groups`, 401, undefined, NO_TOKEN),
];

/** These come last, because they generate ids, which differ between two servers. */
const WORKPLUS_CREATIONS = [
  request(`POST ${WORKPLUS}?org_code=AC`, 200, { ...UNIT, name: "One", serial_no: "N-1", parent_id: "sales" }),
  request(`POST ${WORKPLUS}`, 200, { name: "Two", type: "DEPT", serial_no: "N-2", parent_path: "/Acme/Sales/One" }),
  request("POST /graphql", 200, { query: '{ unitByExternalId(externalId: "N-2") { namePath parent { number } } }' }),
];

export const DIALECT_ROUTES = [...EVERYDO_ROUTES, ...WORKPLUS_ROUTES, ...EASEMOB_ROUTES, ...WORKPLUS_CREATIONS];
