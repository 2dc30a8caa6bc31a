use super::*;
use encoding_rs::{BIG5, Encoding, GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};

#[track_caller]
fn assert_read(text: &str, encoding: &'static Encoding, query: &str) {
    assert_eq!(Directory::of(encoding.encode(text).0, query).dump(), Directory::of(text, "").dump(), "{text}");
}

#[test]
fn utf_16_is_read_with_or_without_its_mark() {
    let text = "姓名\t部门\r\n张三\t研发\r\nAda 😀\tSales\r\n";
    for (mark, order) in
        [("\u{feff}", u16::to_le_bytes as fn(u16) -> _), ("", u16::to_le_bytes), ("\u{feff}", u16::to_be_bytes)]
    {
        let bytes: Vec<u8> = format!("{mark}{text}").encode_utf16().flat_map(order).collect();
        assert_eq!(Directory::of(bytes, "").people(), ["Ada 😀 @ Sales", "张三 @ 研发"]);
    }
}

#[test]
fn even_a_small_file_in_gbk_or_windows_1252_is_recognised() {
    for name in ["张三", "李四", "王芳", "欧阳娜娜", "陈静", "刘洋", "马丽"] {
        assert_read(&format!("姓名,部门\n{name},IT部\n"), GBK, "");
        assert_read(&format!("name,unit\n{name},研发部\n赵敏,财务部\n"), GBK, "");
    }
    for name in ["José", "Müller", "Zoë", "François", "Søren Åberg", "João Conceição", "O’Hara", "Muñoz"] {
        assert_read(&format!("name,unit\n{name},Sales\n"), WINDOWS_1252, "");
    }
}

#[test]
fn other_code_pages_are_recognised_or_asked_for() {
    assert_read("name,unit\nИван Петров,Отдел продаж\nМария Иванова,Бухгалтерия\n", WINDOWS_1251, "");
    assert_read("name,unit\n山田たろう,えいぎょう部\n佐藤はなこ,開発部\n", SHIFT_JIS, "");
    assert_read("name,unit\n陳大文,業務部\n", BIG5, "encoding=cp950");
    let polish = "name,unit\nŁukasz Wiśniewski,Sprzedaż\nMałgorzata Dąbrowska,Księgowość\n";
    assert_refused(WINDOWS_1250.encode(polish).0, "", &["Łukasz", "--encoding windows-1250"]);
    assert_read(polish, WINDOWS_1250, "encoding=windows-1250");
}

#[test]
fn a_broken_byte_is_reported_with_its_line() {
    assert_refused(["name,unit\n张三,研发\n李四,".as_bytes(), b"\xff\n"].concat(), "", &["line 3", "--encoding"]);
    assert_refused(["name,unit\nJosé,A\n".as_bytes(), b"Zo\xeb,A\n"].concat(), "", &["line 3"]);
    assert_refused("name,unit\nA\0,B\n", "", &["line 2", "NUL"]);
    assert_refused("name\nA\n", "encoding=klingon", &["klingon"]);
}

#[test]
fn accents_are_the_same_composed_or_not() {
    assert_eq!(
        Directory::of("name,unit\nJose\u{301},Cafe\u{301}\nBo,Café\n", "").people(),
        ["Bo @ Café", "José @ Café"]
    );
}

#[test]
fn a_known_header_or_a_lone_sign_settles_the_encoding() {
    assert_read("Name,Unit,Salary Cost (£)\nAda,Research,£5\n", WINDOWS_1252, "");
    assert_read("Prénom;Nom;Service\nHélène;Père;Achats\n", WINDOWS_1252, "");
    assert_read("氏名,部署\n林,総務\n", SHIFT_JIS, "");
}
