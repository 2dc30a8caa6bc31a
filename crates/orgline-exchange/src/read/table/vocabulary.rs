//! The fields that a column can fill, and the headers that usually mean them.

use crate::{TableKind, document::column_name};
use foldhash::HashMap;
use orgline_core::{Field, NodeType};
use std::sync::LazyLock;

/// What a column's cells are for.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Role {
    Id,
    Name,
    Dn,
    Parent,
    Path,
    Unit,
    UnitId,
    JobTitle,
    Primary,
    Chief,
    Superior,
    DottedLine,
    Owner,
    StandIn,
    Enabled,
    /// A JSON object of attributes.
    Attributes,
    /// The cell is that field's value.
    Value(Field),
}

/// A field as `--map` names it.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Slot {
    pub(super) name: &'static str,
    pub(super) role: Role,
    /// Its headers in a table of units and in one of people, squeezed. Those before a `|` win over those after it.
    /// Empty if such a table has no such field; `-` if only `--map` gives it.
    headers: [&'static str; 2],
}

impl Slot {
    pub(super) fn suits(&self, kind: TableKind) -> bool {
        !self.headers[kind as usize].is_empty()
    }

    /// The field that a squeezed header names, and how well. 0 is best.
    pub(super) fn named(header: &str, kind: TableKind) -> Option<(&'static Slot, usize)> {
        static HEADERS: LazyLock<[HashMap<&str, (&Slot, usize)>; 2]> = LazyLock::new(|| {
            let of_slot = |slot: &'static Slot, kind: usize| {
                ranked(slot.headers[kind]).map(move |(rank, word)| (word, (slot, rank)))
            };
            [0, 1].map(|kind| SLOTS.iter().flat_map(|slot| of_slot(slot, kind)).collect())
        });
        HEADERS[kind as usize].get(header).copied()
    }

    pub(super) fn with(role: &Role) -> Option<&'static Slot> {
        SLOTS.iter().find(|slot| slot.role == *role)
    }
}

/// The words of a list, each with the number of bars before it.
pub(super) fn ranked(words: &'static str) -> impl Iterator<Item = (usize, &'static str)> {
    words.split('|').enumerate().flat_map(|(rank, tier)| tier.split_ascii_whitespace().map(move |word| (rank, word)))
}

const fn slot(name: &'static str, role: Role, units: &'static str, people: &'static str) -> Slot {
    Slot { name, role, headers: [units, people] }
}

const ORDER: &str = "order sortorder sort sortkey displayorder 排序 排序号 排序值 显示顺序";
const EXTERNAL_ID: &str = "externalid 外部id 外部编号";
const PHONE: &str = "phone tel telephone phonenumber telephonenumber workphone officephone businessphone \
    电话 电话号码 座机 办公电话 联系电话 固定电话 電話";
const DISABLED: &str = "disabled disable inactive blocked 禁用 停用 是否禁用 是否停用";
const ENABLED: &str = "enabled active isactive accountenabled 启用 是否启用";

/// Those with headers of their own, and then each further field of the core's table, which goes by its name.
pub(super) static SLOTS: LazyLock<Vec<Slot>> = LazyLock::new(|| {
    let mut slots = Vec::from(KNOWN);
    for field in Field::given() {
        let name = column_name(field);
        let header: &str = name.replace('-', "").leak();
        let headers = [NodeType::Unit, NodeType::Person].map(|of| if field.belongs_to(of) { header } else { "" });
        if headers != ["", ""] && slots.iter().all(|slot| slot.name != name) {
            slots.push(Slot { name: name.leak(), role: Role::Value(field.clone()), headers });
        }
    }
    slots
});

const KNOWN: [Slot; 34] = [
    slot(
        "id",
        Role::Id,
        "id | 编号 key",
        "id userid | 工号 工號 员工编号 员工号 人员编号 employeeid employeenumber employeeno employeecode staffid \
         staffnumber staffno personnelnumber empid empno personid | uid login username samaccountname \
         账号 帐号 帳號 用户名 登录名 | 编号",
    ),
    slot(
        "name",
        Role::Name,
        "name 名称 名稱 | displayname title label text 名字",
        "fullname name 姓名 | displayname realname 名字 名称 显示名 显示名称 | cn commonname",
    ),
    slot("parent", Role::Parent, "parent | pid reportsto 上级 上級", ""),
    slot("path", Role::Path, "path fullpath namepath fullnamepath 路径 全路径 完整路径", ""),
    slot("unit", Role::Unit, "", "unit | path"),
    slot("unit-id", Role::UnitId, "", "unitid"),
    slot(
        "job-title",
        Role::JobTitle,
        "",
        "jobtitle 职位 職位 职位名称 | title 职务 職務 | position designation job 岗位 岗位名称 头衔 | role 职称",
    ),
    slot("primary", Role::Primary, "", "primary isprimary 是否主部门 是否主职"),
    slot("chief", Role::Chief, "", "chief ischief ishead isleader 是否主管 是否负责人 是否部门主管 是否部门负责人"),
    slot("superior", Role::Superior, "", "superior"),
    slot("dotted-line", Role::DottedLine, "", "dottedline"),
    slot(
        "email",
        Role::Value(Field::Email),
        "",
        "email mail emailaddress workemail 邮箱 郵箱 电子邮箱 电子邮件 電子郵件 邮件 邮箱地址 | 企业邮箱 工作邮箱 \
         primaryemail | userprincipalname",
    ),
    slot(
        "mobile",
        Role::Value(Field::Mobile),
        "",
        "mobile mobilephone mobilenumber cell cellphone 手机 手機 手机号 手机号码 移动电话",
    ),
    slot("phone", Role::Value(Field::Phone), PHONE, PHONE),
    slot(
        "location",
        Role::Value(Field::Location),
        "",
        "location 办公地点 工作地点 地点 | office officelocation worklocation physicaldeliveryofficename",
    ),
    slot("avatar", Role::Value(Field::Avatar), "", "avatar 头像 | photo picture avatarurl photourl"),
    slot("tags", Role::Value(Field::Tags), "", "tags 标签"),
    slot("external", Role::Value(Field::External), "", "external isexternal 外部人员 是否外部"),
    slot("code", Role::Value(Field::Code), "code 编码 代码 編碼", ""),
    slot("kind", Role::Value(Field::Kind), "kind | type 类型", ""),
    slot("description", Role::Value(Field::Description), "description desc 描述 简介 说明", ""),
    slot("translations", Role::Value(Field::Translations), "translations", ""),
    slot("number", Role::Value(Field::Number), "number", ""),
    slot("logo", Role::Value(Field::Logo), "logo", ""),
    slot("contact", Role::Value(Field::Contact), "contact 联系人", ""),
    slot("owner", Role::Owner, "-", ""),
    slot("order", Role::Value(Field::Order), ORDER, ORDER),
    slot("external-id", Role::Value(Field::ExternalId), EXTERNAL_ID, EXTERNAL_ID),
    slot("disabled", Role::Value(Field::Disabled), DISABLED, DISABLED),
    slot("enabled", Role::Enabled, ENABLED, ENABLED),
    slot("dn", Role::Dn, "dn distinguishedname", "dn distinguishedname"),
    slot("attributes", Role::Attributes, "attributes", "attributes"),
    slot("login", Role::Value(Field::Login), "", "-"),
    slot("stand-in", Role::StandIn, "", "standin"),
];

/// The headers of an id that people sign in with. Beside a better id, such a column is the login.
pub(super) const LOGINS: &str = "uid login username samaccountname 账号 帐号 帳號 用户名 登录名";

/// Words for a unit. Here too, those before a `|` win.
pub(super) const UNIT_NOUNS: &str = "unit department dept orgunit organizationalunit organisationalunit 部门 部門 \
    所属部门 所在部门 主部门 | ou team 团队 科室 | org organization organisation division businessunit 机构 组织 单位 \
    所属机构 所属组织 | group";
pub(super) const PERSON_NOUNS: &str = "employee staff person user member worker emp 员工 員工 人员 成员 用户";
pub(super) const PARENT_NOUNS: &str = "parent 上级 上級 父级 父 所属 | superior reportsto";
pub(super) const SUPERIOR_NOUNS: &str = "superior manager linemanager reportsto reportingmanager directmanager \
    上级 上級 直属上级 直接上级 直属主管 直属领导 直接主管 上级领导 汇报对象 汇报人 | supervisor boss 主管 领导 经理 上司";
pub(super) const DOTTED_LINE_NOUNS: &str = "dottedline dottedlinemanager dottedmanager matrixmanager 虚线上级 虚线主管";
pub(super) const GIVEN_NAMES: &str = "firstname givenname forename first 名";
pub(super) const FAMILY_NAMES: &str = "lastname surname familyname last sn 姓 姓氏";
