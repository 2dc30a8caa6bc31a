use super::*;

pub(super) const SAMPLE: &str = "version: 1\n\n# a folded\n comment\n\
    dn: uid=ada,ou=Sales,dc=acme\nobjectClass: inetOrgPerson\nuid: ada\ncn: Ada By\n ron\ntitle: Rep\n\
    userPassword:: c2VjcmV0\nmanager: UID=zs, OU=Sales, DC=acme\n\n\
    dn: uid=zs,ou=Sales,dc=acme\nchangetype: add\nobjectclass: person\nuid: zs\ncn:: 5byg5LiJ\n\n\
    dn: cn=One,dc=acme\nobjectClass: groupOfNames\ncn: One\nmember: uid=ada,ou=Sales,dc=acme\nmember: cn=Two,dc=acme\n\n\
    dn: cn=Two,dc=acme\nobjectClass: groupOfUniqueNames\ncn: Two\nuniqueMember: uid=zs,ou=Sales,dc=acme\n\n\
    dn: ou=Sales,dc=acme\nobjectClass: organizationalUnit\n\n\
    dn: dc=acme\nobjectClass: organization\no: Acme\n\n# search result\nsearch: 2\nresult: 0 Success\n";

#[test]
fn entries_become_units_people_and_groups() {
    for file in [SAMPLE.into(), format!("\u{feff}{}", SAMPLE.replace('\n', "\r\n"))] {
        let directory = Directory::of(file, "");
        assert_eq!(directory.people(), ["Ada Byron @ Acme > Sales (Rep) ^ 张三", "张三 @ Acme > Sales"]);
        assert_eq!(directory.groups(), ["One: Ada Byron, Two", "Two: 张三"]);
        assert!(!directory.dump().contains("secret") && !directory.dump().contains("c2VjcmV0"));
    }
}

#[test]
fn a_line_may_be_folded_inside_a_character() {
    let file = [&b"dn: uid=a\nobjectClass: person\nuid: a\ncn: \xe5\xbc\n \xa0"[..], b"\n"].concat();
    assert_eq!(Directory::of(file, "").people(), ["张"]);
}

#[test]
fn a_loop_of_groups_loses_one_link() {
    let directory = Directory::new();
    let file = SAMPLE.replace("cn: Two\n", "cn: Two\nuniqueMember: cn=One,dc=acme\n");
    assert_eq!(directory.problems(file, ""), ["cn=Two,dc=acme: CYCLE"]);
    assert_eq!(directory.groups(), ["One: Ada Byron, Two", "Two: 张三"]);
}

#[test]
fn namesakes_with_no_login_stay_two_people() {
    let entry = |unit| format!("dn: cn=Jo,ou={unit}\nobjectClass: person\ncn: Jo\n\n");
    assert_eq!(Directory::of(entry("A") + &entry("B"), "").people(), ["Jo @ A", "Jo @ B"]);
}

#[test]
fn faults_are_reported_by_line() {
    let file = "dn: cn=A\nobjectClass: per\n son\njpegPhoto:< file:///a.jpg\ncn:: !!\nstray\n\n\
        dn: cn=B\nchangetype: modify\nreplace: cn\n-\n\ncn: C\nsn: C\n\nresult: 4 Size limit exceeded\n";
    let directory = Directory::new();
    assert_eq!(directory.problems(file, ""), [4, 5, 6, 9, 13, 16].map(|line| format!("line {line}: INVALID")));
    assert_eq!(directory.people(), ["A"]);
}
