//! Writing down what a draft decides, so that a file can become a plan.

use crate::{Command, Draft, Field, Fields, Input, NodeNo, NodeType, Relations, View, fields::Privacy};

pub(crate) struct Recording {
    /// Each command that changed something, with the number of events up to its last.
    commands: Vec<(Command, usize)>,
    /// Sets its generated ids apart from those of other plans.
    tag: String,
}

impl Recording {
    /// An ordinary id comes from the node's number, which another write may take before the plan runs.
    ///
    /// This one comes from what the node is known by. So a corrected file gives the same node the same id, and never
    /// hands an id that a later plan names to another node.
    pub(crate) fn id_for(&self, view: &View, node_type: NodeType, parent: Option<NodeNo>, fields: &Fields) -> String {
        // Anyone who sees the id could try out values for a private field until the digest fits.
        let private = view.private_today().filter(|_| node_type == NodeType::Person).unwrap_or_default();
        let is_identifying =
            |(field, _): &&(Field, Input)| field.spec().privacy == Privacy::Identifying && !private.covers(field);
        let known_by = fields.set.iter().filter(is_identifying).cloned().collect();
        let parent = parent.map(|unit| view.id_of(unit)).unwrap_or_default();
        let mut bytes = [&self.tag, &*parent, ""].join("\0").into_bytes();
        Command::update(node_type, String::new(), Fields { set: known_by, clear_attributes: false })
            .write_canonical(&mut bytes);
        format!("{node_type}-{}", &blake3::hash(&bytes).to_hex()[..10])
    }

    /// Forgets the commands whose events were taken back.
    pub(crate) fn keep_up_to(&mut self, events: usize) {
        self.commands.truncate(self.commands.partition_point(|(_, end)| *end <= events));
    }
}

impl Draft {
    /// From now on, writes down the commands that change something. The ids that it generates depend on `tag`.
    pub fn start_recording(&mut self, tag: &str) {
        self.recording = Some(Recording { commands: Vec::new(), tag: tag.into() });
    }

    /// Ends the recording. On the view that it began on, these commands make the same changes again.
    pub fn take_recorded(&mut self) -> Vec<Command> {
        self.recording.take().into_iter().flat_map(|it| it.commands).map(|(command, _)| command).collect()
    }

    /// Notes the command that the events since the last one come from, if there are any.
    pub(crate) fn record(&mut self, command: impl FnOnce(&View) -> Command) {
        let end = self.events().len();
        let Some(recording) = &mut self.recording else { return };
        if recording.commands.last().map_or(0, |(_, end)| *end) < end {
            recording.commands.push((command(&self.editor.view), end));
        }
    }

    pub(crate) fn record_superiors(&mut self, person: NodeNo) {
        self.record(|view| {
            let superiors = view.superiors(person).into_iter().map(|node| view.id_of(node).to_string()).collect();
            let relations = Relations { superiors: Some(superiors), ..Relations::default() };
            Command::SetRelations { person: view.id_of(person).to_string(), relations }
        });
    }
}
