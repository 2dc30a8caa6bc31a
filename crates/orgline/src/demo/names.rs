//! Made-up names, each with a login that reads as the name.

use std::collections::HashSet;

const GIVEN: [&str; 48] = [
    "Aaron", "Aisha", "Alice", "Anika", "Ben", "Camille", "Carlos", "Chloe", "Daniel", "Diego", "Elif", "Emma",
    "Ethan", "Farah", "Felix", "Freya", "George", "Hana", "Henry", "Imani", "Isaac", "Ivy", "Jack", "Jonas", "Julia",
    "Kenji", "Kofi", "Laura", "Leo", "Lucy", "Maya", "Mateo", "Nadia", "Noah", "Nora", "Omar", "Oscar", "Paula",
    "Rahul", "Rosa", "Ruth", "Sam", "Sara", "Theo", "Uma", "Victor", "Yara", "Zoe",
];

const FAMILY: [&str; 48] = [
    "Abbott", "Adeyemi", "Alvarez", "Bailey", "Bauer", "Bennett", "Brooks", "Campbell", "Carter", "Costa", "Dalton",
    "Dubois", "Ellis", "Eriksen", "Fischer", "Foster", "Gupta", "Haddad", "Hayes", "Hughes", "Ito", "Jansen", "Kaplan",
    "Keller", "Khan", "Kim", "Kowalski", "Larsen", "Marsh", "Mendes", "Mensah", "Moreau", "Murphy", "Novak", "Ortiz",
    "Palmer", "Patel", "Quinn", "Reyes", "Sato", "Shah", "Silva", "Sutton", "Turner", "Vargas", "Walsh", "Weber",
    "Young",
];

#[rustfmt::skip]
const CHINESE_FAMILY: [(&str, &str); 24] = [
    ("王", "wang"), ("李", "li"), ("张", "zhang"), ("刘", "liu"), ("陈", "chen"), ("杨", "yang"), ("黄", "huang"),
    ("赵", "zhao"), ("吴", "wu"), ("周", "zhou"), ("徐", "xu"), ("孙", "sun"), ("马", "ma"), ("朱", "zhu"),
    ("胡", "hu"), ("郭", "guo"), ("何", "he"), ("林", "lin"), ("罗", "luo"), ("郑", "zheng"), ("曾", "zeng"),
    ("谢", "xie"), ("唐", "tang"), ("欧阳", "ouyang"),
];

#[rustfmt::skip]
const CHINESE_GIVEN: [(&str, &str); 28] = [
    ("芳", "fang"), ("敏", "min"), ("静", "jing"), ("磊", "lei"), ("洋", "yang"), ("杰", "jie"), ("涛", "tao"),
    ("超", "chao"), ("丹", "dan"), ("鹏", "peng"), ("婷", "ting"), ("雪", "xue"), ("子涵", "zihan"), ("浩然", "haoran"),
    ("欣怡", "xinyi"), ("宇轩", "yuxuan"), ("思远", "siyuan"), ("雨桐", "yutong"), ("嘉琪", "jiaqi"), ("俊杰", "junjie"),
    ("晓明", "xiaoming"), ("文博", "wenbo"), ("佳慧", "jiahui"), ("志强", "zhiqiang"), ("雅文", "yawen"),
    ("海燕", "haiyan"), ("天宇", "tianyu"), ("梦瑶", "mengyao"),
];

/// Draws names whose logins nobody has had.
pub(super) struct Names {
    taken: HashSet<String>,
}

impl Names {
    pub(super) fn besides(logins: impl Iterator<Item = &'static str>) -> Names {
        Names { taken: logins.map(String::from).collect() }
    }

    /// A login and a name.
    pub(super) fn draw(&mut self, dice: &mut super::Dice, chinese: bool) -> (String, String) {
        loop {
            let (login, name) = if chinese {
                let (family, given) = (dice.pick(&CHINESE_FAMILY), dice.pick(&CHINESE_GIVEN));
                (format!("{}.{}", given.1, family.1), format!("{}{}", family.0, given.0))
            } else {
                let (family, given) = (dice.pick(&FAMILY), dice.pick(&GIVEN));
                (format!("{given}.{family}").to_lowercase(), format!("{given} {family}"))
            };
            if self.taken.insert(login.clone()) {
                return (login, name);
            }
        }
    }
}
