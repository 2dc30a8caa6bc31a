use super::*;
use orgline_core::NodeType::Person;
use serde_json::json;

const CLEAN: &str = "id,name,department,manager\n007,\"Byron, Ada\",Sales,\n2,Bo,Legal,007\n";

#[track_caller]
fn mapping(header: &str, query: &str) -> Vec<String> {
    let row: Vec<_> = (0..header.split(',').count()).map(|column| format!("v{column}")).collect();
    let reading = read(format!("{header}\n{}\n", row.join(",")).as_bytes(), &options(query)).unwrap();
    reading.mapping.into_iter().map(|column| column.field).collect()
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let clean = Directory::of(CLEAN, "").dump();
    for file in [
        "id;name;department;manager\r\n007;Byron, Ada;Sales;\r\n2;Bo;Legal;007",
        "id\tname\tdepartment\tmanager\r007\tByron, Ada\tSales\t\r2\tBo\tLegal\t007\r",
        "\u{feff}sep=:\nid:name:department:manager\n007:Byron, Ada:Sales:\n2:Bo:Legal:007\n",
        "Staff list,,,\nDepartment:,all\n\n,,,\nid,name,department,manager\n007,\"Byron, Ada\",Sales,\n\n ,\n2,Bo,Legal,007\nTotal,2,,\n",
        " ID , Name*, DEPARTMENT (required) ,Manager,\n 007 , \"Byron, Ada\" ,\u{a0}Sales ,,\n2 , Bo , Legal , 007 ,\n",
        "# made by hand\n,id,name,department,manager\n,=\"007\",\"Byron, Ada\",Sales\n---,---\n,id,name,department,manager\n,2,Bo,Legal,007\n",
        "ｉｄ|name|department|manager\n007|Byron, Ada|Sales|\n2|Bo|Legal|007\n\u{1a}",
    ] {
        assert_eq!(Directory::of(file, "").dump(), clean, "{file}");
    }
    assert_eq!(Directory::of(CLEAN.replace("Sales,", "Sales,n/a"), "empty=N/A").dump(), clean);
}

#[test]
fn usual_headers_are_known() {
    let people = ["id", "name", "unit", "job-title", "superior", "email", "mobile"];
    assert_eq!(mapping("工号,姓名,所属部门,职位,直属上级,邮箱,手机号", ""), people);
    assert_eq!(mapping("Employee ID,Full Name,Dept.,Job Title,Reports To,E-mail,Cell phone", ""), people);
    assert_eq!(
        mapping("部门ID,部门名称,上级部门ID,部门编码,描述", ""),
        ["id", "name", "parent", "code", "description"]
    );
    assert_eq!(mapping("dept_id,dept_name,parent_dept_id,manager", ""), ["id", "name", "parent", "attribute"]);
    assert_eq!(mapping("Department,Parent Department", ""), ["name", "parent"]);
    let several = ["attribute", "attribute", "name", "attribute", "superior", "unit", "attribute"];
    assert_eq!(mapping("givenName,sn,displayName,Manager Name,Manager ID,Department,Team", ""), several);
}

#[test]
fn a_name_may_span_two_columns() {
    let file = "Last Name,First Name,\"Manager\nSurname\",Manager Name\nByron,Ada,,\nLee,Bo,Byron,Ada\n";
    assert_eq!(Directory::of(file, "").people(), ["Ada Byron", "Bo Lee ^ Ada Byron"]);
    assert_eq!(Directory::of("姓,名,部门\n张,三,研发\n", "").people(), ["张三 @ 研发"]);
    for query in ["map=name=last name+first name", "map=name=1,2", "map=name=Last Name&map=name=First Name"] {
        assert_eq!(Directory::of(file, query).people(), ["Byron Ada", "Lee Bo ^ Byron Ada"]);
    }
}

#[test]
fn map_sets_the_rest() {
    let query = "map=name=Wer&map=unit=Firma+Wo&map=id=Nr&map=drop=Lohn&map=attributes.shoe=Schuh&map=email=";
    let directory = Directory::of("Liste\nNr,Wer,Firma,Wo,Lohn,Schuh,Mail\n1,Ada,Acme,Sales,9,38,post\n", query);
    assert_eq!(directory.people(), ["Ada @ Acme > Sales"]);
    assert_eq!(directory.attributes(Person, "1"), json!({ "shoe": "38", "Mail": "post" }));
}

#[test]
fn secrets_and_traces_of_signing_in_are_dropped() {
    let file = "id,name,email,Password,api_token,登录密码,Last login,Secretary\n1,Ada,a@x.io,s1,s2,s3,s4,Bo\n";
    assert_eq!(Directory::of(file, "").attributes(Person, "1"), json!({ "Secretary": "Bo" }));
}

#[test]
fn what_is_unclear_names_the_flag_that_settles_it() {
    assert_refused("id,name\n1,A\n", "", &["--as units"]);
    assert_eq!(Directory::of("id,name\n1,A\n", "as=people").people(), ["A"]);
    assert_refused("name,email,e-mail\nA,a@x.io,b@x.io\n", "", &["--map email=2"]);
    assert_refused("wer,wo\nA,B\n", "", &["\"wer\"", "--map name=COLUMN"]);
    assert_refused("name,email\nA,\n", "map=unit=Abteilung", &["no column \"Abteilung\""]);
    assert_refused("name,email\nA,\n", "map=shoe=email", &["no field \"shoe\"", "job-title"]);
    assert_refused("name,email\nA,\n", "map=parent=email&as=people", &["table of units"]);
    assert_refused(" \n", "", &["empty"]);
    assert_refused(b"\xd0\xcf\x11\xe0\xa1\xb1", "", &[".xlsx"]);
}

#[test]
fn a_stray_quote_never_swallows_rows() {
    assert_refused("name,unit\nAda,Sales\n\"Bo,Sales\nCy,Sales\n", "", &["line 3"]);
    assert_refused("name,unit\n\"Bo,Sales\nCy,\"A, B\"\n", "", &["line 2"]);
    assert_eq!(Directory::of("name,unit\n\"Bud\" Lee,5\" disks\n", "").people(), ["\"Bud\" Lee @ 5\" disks"]);
}

#[test]
fn damaged_cells_are_reported_where_a_spreadsheet_shows_them() {
    let file = "id,name,title,order,active\n1,\"Two\nlines\",,1,yes\n\n2,Lee, Bo,Rep,1,no\n1.1E+17,Cy,,,\n4,#N/A,,first,maybe\n";
    let directory = Directory::new();
    let columns = ["4, column 6", "5, column id", "6, column name", "6, column order", "6, column active"];
    assert_eq!(directory.problems(file, ""), columns.map(|place| format!("row {place}: INVALID")));
    assert_eq!(directory.people(), ["Two lines"]);
}

#[test]
fn options_survive_a_query_string() {
    let all =
        options("filename=a.csv&as=units&map=a=b&map=c=d&empty=-&sheet=2&encoding=gbk&under=u&skipProblems&sendMail=1");
    let more = options("company=Acme&mapping={}&active=a&active=b&inactive=c&separator=-&listSeparator=,&keepBrackets");
    assert_eq!(ImportOptions::from_pairs(more.to_pairs()).map(on_a_fixed_day).unwrap(), more);
    assert_eq!(more.to_pairs().len(), 8);
    assert_eq!((all.map.len(), all.skip_problems, all.send_mail), (2, true, true));
    assert_eq!(ImportOptions::from_pairs(all.to_pairs()).map(on_a_fixed_day).unwrap(), all);
    assert!(ImportOptions::from_pairs([("shet".into(), "1".into())]).unwrap_err().message.contains("\"shet\""));
}
