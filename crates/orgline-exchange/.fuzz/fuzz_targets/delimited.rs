//! Encodings, quoting, headers, lists and paths. The first byte picks a header, or none.
#![no_main]

const HEADERS: [&str; 11] = [
    "",
    "id,name,parent,code\n",
    "name;parent\n",
    "path\torder\n",
    "id,name,unit,manager,primary\n",
    "姓,名,部门,上级,邮箱\n",
    "Marke,Name,Title,Xyz,Abc\n",
    "Worker,Supervisory Organization,Manager,Status,Termination date,Hire date\n",
    "社員番号,氏名,部署コード,部署,退職日\n",
    "DN,objectClass,name,userAccountControl,manager,member\n",
    "Nr;Name;Vorname;Abteilung;Vorgesetzter\n",
];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Some((&pick, rows)) = input.split_first() {
        orgline_fuzz::check(&[HEADERS[usize::from(pick) % HEADERS.len()].as_bytes(), rows].concat());
    }
});
