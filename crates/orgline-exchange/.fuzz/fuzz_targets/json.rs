//! Every JSON shape. The first byte picks what the input is set in.
#![no_main]

const FRAMES: [(&str, &str); 11] = [
    ("{", ""),
    (r#"[{"name":"a","children":[{"name":"#, "}]}]"),
    (r#"{"filetype":"json","file":{"name":"a","members":[{"id":"#, "}]}}"),
    (r#"[{"object_type":"person","title":"a","id":"#, "}]"),
    (r#"[{"name":"a","parent_path":"#, "}]"),
    (r#"{"format":"orgline","units":[{"name":"#, "}]}"),
    (r#"{"format":"orgline","people":[{"id":"a","name":"#, "}]}"),
    (r#"[{"id":1,"name":{"first":"a"},"department":"#, "}]"),
    (r#"{"schemas":["urn:scim:"],"id":"a","userName":"a","#, "}"),
    (r#"{"schemas":["urn:scim:ListResponse"],"Resources":[{"id":"g","displayName":"g","members":"#, "}]}"),
    (r#"{"realm":"a","groups":[{"name":"g"}],"users":[{"username":"a","#, "}]}"),
];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Some((&pick, middle)) = input.split_first() {
        let (start, end) = FRAMES[usize::from(pick) % FRAMES.len()];
        orgline_fuzz::check(&[start.as_bytes(), middle, end.as_bytes()].concat());
    }
});
