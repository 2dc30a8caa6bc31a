//! LDIF, as the rest of an entry of each class.
#![no_main]

const CLASSES: [&str; 3] = ["person", "groupOfNames", "organizationalUnit"];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Some((&pick, rest)) = input.split_first() {
        let start = format!("dn: cn=a,ou=b\nobjectClass: {}\n", CLASSES[usize::from(pick) % CLASSES.len()]);
        orgline_fuzz::check(&[start.as_bytes(), rest].concat());
    }
});
