//! Lists the console's files for `src/console.rs`, so that cargo alone puts them in the binary.

use std::{
    env,
    error::Error,
    fmt::Write,
    fs,
    hash::{DefaultHasher, Hasher},
    path::Path,
};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=console");
    let mut list = String::from("&[\n");
    for path in files_under("console")? {
        // Anything else, such as an editor's backup, stays out.
        let Some(media_type) = media_type(&path) else { continue };
        let mut hasher = DefaultHasher::new();
        hasher.write(&fs::read(&path)?);
        let (path, etag) = (format!("/{path}"), format!("W/\"{:016x}\"", hasher.finish()));
        let bytes = format!("include_bytes!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))");
        writeln!(list, "Asset {{ path: {path:?}, media_type: {media_type:?}, etag: {etag:?}, bytes: {bytes} }},")?;
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("console_assets.rs"), list + "]")?)
}

fn files_under(root: &str) -> std::io::Result<Vec<String>> {
    let (mut folders, mut files) = (vec![root.to_owned()], Vec::new());
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(&folder)? {
            let entry = entry?;
            let name = entry.file_name().to_string_lossy().into_owned();
            if !name.starts_with('.') {
                let list = if entry.path().is_dir() { &mut folders } else { &mut files };
                list.push(format!("{folder}/{name}"));
            }
        }
    }
    files.sort();
    Ok(files)
}

fn media_type(path: &str) -> Option<&'static str> {
    Some(match path.rsplit_once('.')?.1 {
        "css" => "text/css; charset=utf-8",
        "html" => "text/html; charset=utf-8",
        "js" => "text/javascript; charset=utf-8",
        "svg" => "image/svg+xml",
        "txt" => "text/plain; charset=utf-8",
        "woff2" => "font/woff2",
        _ => return None,
    })
}
