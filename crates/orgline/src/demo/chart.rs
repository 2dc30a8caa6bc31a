//! The units of Tidewell Robotics, and the people whom the docs name.

/// A unit, its chief, and the staff that it starts with.
pub(super) struct Unit {
    pub id: &'static str,
    pub parent: Option<&'static str>,
    /// Its name, then that name in the company's other language.
    pub names: [&'static str; 2],
    /// Login, name and job title.
    pub chief: [&'static str; 3],
    pub location: &'static str,
    pub staff: usize,
    pub titles: &'static [&'static str],
}

impl Unit {
    pub(super) fn in_china(&self) -> bool {
        !self.location.is_ascii()
    }
}

const fn unit(
    id: &'static str,
    parent: &'static str,
    names: [&'static str; 2],
    chief: [&'static str; 3],
    location: &'static str,
    staff: usize,
    titles: &'static [&'static str],
) -> Unit {
    Unit { id, parent: if parent.is_empty() { None } else { Some(parent) }, names, chief, location, staff, titles }
}

/// The chart a year ago, parents first.
#[rustfmt::skip]
pub(super) static FOUNDING: [Unit; 29] = [
    unit("tidewell", "", ["Tidewell Robotics", "潮汐机器人"], ["amara.okafor", "Amara Okafor", "Chief Executive"],
        "London", 1, &["Chief of Staff"]),
    unit("engineering", "tidewell", ["Engineering", "工程部"], ["wei.zhang", "张伟", "Chief Technology Officer"],
        "London", 2, &["Principal Engineer"]),
    unit("platform", "engineering", ["Platform", "平台组"], ["priya.nair", "Priya Nair", "Head of Platform"],
        "London", 20, &["Software Engineer", "Senior Software Engineer", "Site Reliability Engineer"]),
    unit("firmware", "engineering", ["Firmware", "固件组"], ["lars.holm", "Lars Holm", "Head of Firmware"],
        "Cambridge", 15, &["Firmware Engineer", "Senior Firmware Engineer", "Controls Engineer"]),
    unit("data", "engineering", ["Data", "数据组"], ["mei.tanaka", "Mei Tanaka", "Head of Data"],
        "London", 8, &["Data Engineer", "Data Scientist"]),
    unit("product", "tidewell", ["Product", "产品部"], ["david.osei", "David Osei", "VP Product"],
        "London", 6, &["Product Manager", "Senior Product Manager"]),
    unit("design", "product", ["Design", "设计组"], ["ines.duarte", "Inês Duarte", "Head of Design"],
        "Lisbon", 7, &["Product Designer", "Industrial Designer"]),
    unit("sales", "tidewell", ["Sales", "全球销售部"], ["marcus.reid", "Marcus Reid", "VP Sales"],
        "New York", 2, &["Sales Operations Analyst"]),
    unit("emea", "sales", ["EMEA", "欧洲、中东和非洲"], ["sofia.rossi", "Sofia Rossi", "Sales Director, EMEA"],
        "Madrid", 11, &["Account Executive", "Solutions Engineer"]),
    unit("americas", "sales", ["Americas", "美洲"], ["nina.brandt", "Nina Brandt", "Sales Director, Americas"],
        "New York", 12, &["Account Executive", "Solutions Engineer"]),
    unit("apac", "sales", ["Asia Pacific", "亚太"], ["arjun.menon", "Arjun Menon", "Sales Director, Asia Pacific"],
        "Singapore", 7, &["Account Executive", "Partner Manager"]),
    unit("support", "sales", ["Support", "客户支持组"], ["helen.ward", "Helen Ward", "Head of Support"],
        "Dublin", 12, &["Support Engineer", "Senior Support Engineer"]),
    unit("field-services", "sales", ["Field Services", "现场服务组"], ["paul.girard", "Paul Girard", "Field Services Lead"],
        "Lyon", 6, &["Field Technician"]),
    unit("marketing", "tidewell", ["Marketing", "市场部"], ["clara.voss", "Clara Voss", "VP Marketing"],
        "New York", 8, &["Marketing Manager", "Content Writer", "Events Coordinator"]),
    unit("finance", "tidewell", ["Finance", "集团财务部"], ["elena.petrova", "Elena Petrova", "Chief Financial Officer"],
        "London", 2, &["Financial Analyst"]),
    unit("accounting", "finance", ["Accounting", "会计组"], ["martin.cole", "Martin Cole", "Financial Controller"],
        "London", 5, &["Accountant", "Payroll Specialist"]),
    unit("procurement", "finance", ["Procurement", "采购组"], ["leila.amari", "Leila Amari", "Head of Procurement"],
        "London", 4, &["Buyer"]),
    unit("people", "tidewell", ["People", "人力资源部"], ["grace.liu", "Grace Liu", "Chief People Officer"],
        "London", 5, &["People Partner", "Recruiter"]),
    unit("operations", "tidewell", ["Operations", "运营部"], ["hugo.lambert", "Hugo Lambert", "Chief Operating Officer"],
        "London", 1, &["Office Manager"]),
    unit("it", "operations", ["IT", "信息技术组"], ["ravi.desai", "Ravi Desai", "Head of IT"],
        "London", 5, &["Systems Administrator", "Security Engineer"]),
    unit("logistics", "operations", ["Logistics", "物流组"], ["anna.visser", "Anna Visser", "Head of Logistics"],
        "Rotterdam", 8, &["Logistics Planner", "Warehouse Coordinator"]),
    unit("legal", "operations", ["Legal", "法务组"], ["simon.achebe", "Simon Achebe", "General Counsel"],
        "London", 2, &["Counsel"]),
    unit("quality", "operations", ["Quality", "质量组"], ["olga.marin", "Olga Marin", "Head of Quality"],
        "Cambridge", 8, &["Test Engineer", "Quality Engineer"]),
    unit("china", "tidewell", ["潮汐机器人（上海）", "Tidewell Shanghai"], ["jianguo.chen", "陈建国", "总经理"],
        "上海", 1, &["总经理助理"]),
    unit("china-rd", "china", ["研发中心", "R&D Centre"], ["na.li", "李娜", "研发总监"], "上海", 1, &["架构师"]),
    unit("mobile", "china-rd", ["移动开发部", "Mobile Development"], ["qiang.wang", "王强", "移动开发经理"],
        "上海", 14, &["开发工程师", "高级开发工程师", "测试工程师"]),
    unit("vision", "china-rd", ["视觉算法部", "Computer Vision"], ["yi.zeng", "曾毅", "算法经理"],
        "杭州", 11, &["算法工程师", "高级算法工程师"]),
    unit("china-sales", "china", ["销售部", "Sales, China"], ["li.zhao", "赵丽", "销售总监"],
        "北京", 10, &["客户经理", "售前工程师"]),
    unit("china-finance", "china", ["财务部", "Finance, China"], ["hui.sun", "孙慧", "财务经理"], "上海", 3, &["会计", "出纳"]),
];

/// Opens during the year.
#[rustfmt::skip]
pub(super) static MANUFACTURING: Unit =
    unit("manufacturing", "china", ["制造部", "Manufacturing"], ["gang.zhou", "周刚", "厂长"],
        "苏州", 16, &["装配技师", "工艺工程师", "质检员"]);

/// Made by the reorganisation.
#[rustfmt::skip]
pub(super) static CUSTOMER_SUCCESS: Unit =
    unit("customer-success", "tidewell", ["Customer Success", "客户成功部"],
        ["naomi.clarke", "Naomi Clarke", "VP Customer Success"], "Dublin", 3, &["Customer Success Manager"]);

/// Login, name, job title and unit of the staff that examples rely on. Chance never moves them.
pub(super) const CAST: [[&str; 4]; 6] = [
    ["ada.lindqvist", "Ada Lindqvist", "Senior Software Engineer", "platform"],
    ["san.zhang", "张三", "开发工程师", "mobile"],
    ["jose.garcia", "José García", "Account Executive", "emea"],
    ["tom.becker", "Tom Becker", "Support Engineer", "support"],
    ["oliver.grant", "Oliver Grant", "Treasury Accountant", "accounting"],
    ["fatima.noor", "Fatima Noor", "Senior Accountant", "accounting"],
];

/// Every unit that the company ever has.
pub(super) fn units() -> impl Iterator<Item = &'static Unit> {
    FOUNDING.iter().chain([&MANUFACTURING, &CUSTOMER_SUCCESS])
}

pub(super) fn find(id: &str) -> &'static Unit {
    units().find(|unit| unit.id == id).expect("the story names only units of the chart")
}
