//! Which of a crate's files take names from which, read from its source.

use std::{
    collections::{BTreeMap, BTreeSet},
    path::Path,
};
use syn::{Item, UseTree, Visibility, visit::Visit};

/// The names of a module, from the crate's root down.
pub(super) type Module = Vec<String>;

/// What one file says, apart from its tests.
#[derive(Default)]
pub(super) struct File {
    /// Every path that it imports or writes out, as written.
    pub(super) paths: Vec<Vec<String>>,
    /// The methods that it calls and the fields that it reads.
    pub(super) members: BTreeSet<String>,
    /// What each imported name stands for.
    imported: BTreeMap<String, Vec<String>>,
    children: Vec<String>,
}

pub(super) struct Crate(pub(super) BTreeMap<Module, File>);

impl Crate {
    /// One of this workspace.
    pub(super) fn named(name: &str) -> Crate {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(name).join("src");
        Crate::read(&|module| {
            let path = module.join("/");
            let names = [
                format!("{path}.rs"),
                format!("./{path}/mod.rs"),
                format!("./{path}/lib.rs"),
                format!("./{path}/main.rs"),
            ];
            names.iter().find_map(|name| std::fs::read_to_string(source.join(name)).ok()).expect(&path)
        })
    }

    pub(super) fn read(text_of: &dyn Fn(&Module) -> String) -> Crate {
        let (mut files, mut unread) = (BTreeMap::new(), vec![Module::new()]);
        while let Some(module) = unread.pop() {
            let mut file = File::default();
            file.visit_file(&syn::parse_file(&text_of(&module)).unwrap());
            unread.extend(file.children.iter().map(|child| [&module[..], std::slice::from_ref(child)].concat()));
            files.insert(module, file);
        }
        Crate(files)
    }

    /// Each file, with each other file that defines something it uses.
    pub(super) fn imports(&self) -> BTreeSet<(Module, Module)> {
        let of_file = |(module, file): (&Module, &File)| -> Vec<_> {
            let homes = file.paths.iter().filter_map(|path| self.home(module, path));
            homes.filter(|home| home != module).map(|home| (module.clone(), home)).collect()
        };
        self.0.iter().flat_map(of_file).collect()
    }

    /// The file that defines what a path leads to, through any re-exports. `None` if that is in another crate.
    fn home(&self, from: &Module, path: &[String]) -> Option<Module> {
        let file = &self.0[from];
        let is_ours = ["crate", "super", "self"].contains(&&*path[0]) || file.children.contains(&path[0]);
        if !is_ours {
            let imported = file.imported.get(&path[0]).filter(|imported| imported[0] != path[0])?;
            return self.home(from, &[imported, &path[1..]].concat());
        }
        let mut module = from.clone();
        for (at, name) in path.iter().enumerate() {
            let file = &self.0[&module];
            match name.as_str() {
                "crate" => module.clear(),
                "super" => drop(module.pop()),
                "self" => {}
                _ if file.children.contains(name) => module.push(name.clone()),
                _ => match file.imported.get(name) {
                    Some(imported) => return self.home(&module, &[imported, &path[at + 1..]].concat()),
                    None => return Some(module),
                },
            }
        }
        // A module by itself says nothing. What is taken from it is written out where it is used.
        None
    }
}

impl File {
    fn import(&mut self, mut path: Vec<String>, tree: &UseTree, is_used_here: bool) {
        let (name, known_as) = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.import(path, &step.tree, is_used_here);
            }
            UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.import(path.clone(), tree, is_used_here));
            }
            UseTree::Name(it) if it.ident == "self" => (it.ident.to_string(), path[path.len() - 1].clone()),
            UseTree::Name(it) => (it.ident.to_string(), it.ident.to_string()),
            UseTree::Rename(it) => (it.ident.to_string(), it.rename.to_string()),
            UseTree::Glob(_) => ("*".into(), "**".into()),
        };
        path.push(name);
        if is_used_here {
            self.paths.push(path.clone());
        }
        self.imported.insert(known_as, path);
    }
}

impl Visit<'_> for File {
    fn visit_item(&mut self, item: &Item) {
        let is_test = |attribute: &syn::Attribute| {
            attribute
                .meta
                .require_list()
                .is_ok_and(|list| list.path.is_ident("cfg") && list.tokens.to_string() == "test")
        };
        match item {
            Item::Mod(module) if module.attrs.iter().any(is_test) => {}
            Item::Mod(module) if module.content.is_none() => self.children.push(module.ident.to_string()),
            // A re-export only passes a name on. It counts for whoever takes the name.
            Item::Use(import) => self.import(Vec::new(), &import.tree, matches!(import.vis, Visibility::Inherited)),
            item => syn::visit::visit_item(self, item),
        }
    }

    fn visit_visibility(&mut self, _: &Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        self.paths.push(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        syn::visit::visit_path(self, path);
    }

    fn visit_expr_method_call(&mut self, call: &syn::ExprMethodCall) {
        self.members.insert(call.method.to_string());
        syn::visit::visit_expr_method_call(self, call);
    }

    fn visit_member(&mut self, member: &syn::Member) {
        if let syn::Member::Named(name) = member {
            self.members.insert(name.to_string());
        }
    }
}

/// Some files that each import the next, and the last the first.
pub(super) fn find_ring(imports: &BTreeSet<(Module, Module)>) -> Option<Vec<String>> {
    // What imports nothing is in no ring. Once all such files are taken away, any walk runs into one.
    let mut left: Vec<_> = imports.iter().collect();
    loop {
        let importers: BTreeSet<&Module> = left.iter().map(|(from, _)| from).collect();
        let before = left.len();
        left.retain(|(_, to)| importers.contains(to));
        if left.len() == before {
            break;
        }
    }
    let mut walk = vec![&left.first()?.0];
    loop {
        let (_, next) = left.iter().find(|(from, _)| Some(&from) == walk.last())?;
        if let Some(start) = walk.iter().position(|seen| *seen == next) {
            return Some(walk[start..].iter().map(|module| module.join("::")).collect());
        }
        walk.push(next);
    }
}
