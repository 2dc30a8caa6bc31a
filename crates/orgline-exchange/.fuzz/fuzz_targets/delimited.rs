//! Encodings, quoting, headers, lists and paths. The first byte picks a header, or none.
#![no_main]

const HEADERS: [&str; 6] = [
    "",
    "id,name,parent,code\n",
    "name;parent\n",
    "path\torder\n",
    "id,name,unit,manager,primary\n",
    "姓,名,部门,上级,邮箱\n",
];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Some((&pick, rows)) = input.split_first() {
        orgline_fuzz::check(&[HEADERS[usize::from(pick) % HEADERS.len()].as_bytes(), rows].concat());
    }
});
