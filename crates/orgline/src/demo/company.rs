//! Turns what happens to the staff into commands, and remembers who works where.

use super::{
    Dice,
    chart::{self, Unit},
    names::Names,
};
use orgline_core::{Command, Field, Fields, Input, Parent, Relations, Translation, UnitKind};

/// Someone whom chance may move, promote or see off.
struct Employee {
    login: String,
    unit: &'static Unit,
}

pub(super) struct Company {
    dice: Dice,
    names: Names,
    open: Vec<&'static Unit>,
    staff: Vec<Employee>,
    /// Those who were promoted or are on leave, whom chance now leaves alone.
    settled: Vec<Employee>,
    hired: u32,
}

impl Company {
    pub(super) fn new() -> Company {
        let named = chart::units().map(|unit| unit.chief[0]).chain(chart::CAST.iter().map(|person| person[0]));
        Company {
            dice: Dice::new(),
            names: Names::besides(named),
            open: Vec::new(),
            staff: Vec::new(),
            settled: Vec::new(),
            hired: 0,
        }
    }

    pub(super) fn create_unit(unit: &Unit) -> Command {
        let locale = if unit.in_china() { "en" } else { "zh-CN" };
        let translation = Translation { locale: locale.into(), name: Some(unit.names[1].into()), description: None };
        let place = chart::units().position(|other| other.id == unit.id).unwrap_or_default();
        let code = if unit.parent.is_none() { "TW".into() } else { unit.id.to_uppercase() };
        let mut fields = Fields::named(unit.names[0])
            .with(Field::Code, Input::Text(code))
            .with(Field::Translations, Input::Translations(vec![translation]))
            .with(Field::Attribute("costCentre".into()), Input::Json(format!("CC-{}", 100 + 10 * place).into()));
        if unit.id == "china" {
            fields = fields.with(Field::Kind, Input::UnitKind(UnitKind::Company));
        }
        let parent = unit.parent.map_or(Parent::None, |parent| Parent::Id(parent.into()));
        Command::CreateUnit { id: Some(unit.id.into()), parent, fields }
    }

    /// Hires a unit's chief and its first staff.
    pub(super) fn staff_unit(&mut self, unit: &'static Unit) -> Vec<Command> {
        let [login, name, title] = unit.chief;
        let mut commands = vec![self.create_person(login, name, title, unit)];
        commands.push(Command::AddMembers {
            unit: unit.id.into(),
            people: vec![login.into()],
            job_title: None,
            chief: Some(true),
        });
        commands.extend(unit.parent.map(|parent| reports_to(login, chart::find(parent))));
        for [login, name, title, _] in chart::CAST.into_iter().filter(|person| person[3] == unit.id) {
            commands.extend([self.create_person(login, name, title, unit), reports_to(login, unit)]);
        }
        for _ in 0..unit.staff {
            commands.extend(self.hire_into(unit).1);
        }
        self.open.push(unit);
        commands
    }

    /// Moves everyone in `from` to `to`, and removes `from`.
    pub(super) fn fold(&mut self, from: &'static Unit, to: &'static Unit) -> Vec<Command> {
        let mut people = vec![from.chief[0].to_owned()];
        for employee in self.staff.iter_mut().chain(&mut self.settled).filter(|employee| employee.unit.id == from.id) {
            employee.unit = to;
            people.push(employee.login.clone());
        }
        self.open.retain(|unit| unit.id != from.id);
        let mut commands: Vec<Command> = people.iter().map(|login| reports_to(login, to)).collect();
        commands.push(Command::MoveMembers { from: from.id.into(), to: to.id.into(), people });
        commands.push(Command::RemoveUnit { id: from.id.into(), recursive: false });
        commands
    }

    /// One ordinary day's change: who made it, why, and its commands.
    pub(super) fn routine(&mut self) -> (&'static str, String, Vec<Command>) {
        let (unit, (reason, commands)) = match self.dice.below(20) {
            0..=8 => {
                let unit = self.team(|_| true);
                (unit, self.hire_into(unit))
            }
            roll => {
                let at = self.dice.below(self.staff.len());
                let unit = self.staff[at].unit;
                let change = match roll {
                    9..=12 => self.transfer(at),
                    13..=15 => self.see_off(at),
                    _ => self.promote(at),
                };
                (unit, change)
            }
        };
        (if unit.in_china() { "hr-shanghai" } else { "hr-london" }, reason, commands)
    }

    /// An open unit that is large enough to take people in.
    fn team(&mut self, suits: impl Fn(&Unit) -> bool) -> &'static Unit {
        let teams: Vec<_> = self.open.iter().copied().filter(|unit| unit.staff > 3 && suits(unit)).collect();
        self.dice.pick(&teams)
    }

    fn hire_into(&mut self, unit: &'static Unit) -> (String, Vec<Command>) {
        let (login, name) = self.names.draw(&mut self.dice, unit.in_china());
        let title = self.dice.pick(unit.titles);
        let commands = vec![self.create_person(&login, &name, title, unit), reports_to(&login, unit)];
        self.staff.push(Employee { login, unit });
        (format!("New hire, requisition R-{}", 2000 + self.hired), commands)
    }

    fn transfer(&mut self, at: usize) -> (String, Vec<Command>) {
        let from = self.staff[at].unit;
        let to = self.team(|unit| unit.id != from.id && unit.in_china() == from.in_china());
        self.staff[at].unit = to;
        let login = &self.staff[at].login;
        let commands = vec![
            Command::MoveMembers { from: from.id.into(), to: to.id.into(), people: vec![login.clone()] },
            titled(login, to, self.dice.pick(to.titles)),
            reports_to(login, to),
        ];
        (format!("Internal transfer from {} to {}", from.names[0], to.names[0]), commands)
    }

    fn see_off(&mut self, at: usize) -> (String, Vec<Command>) {
        let employee = self.staff.swap_remove(at);
        let id = employee.login.clone();
        if self.dice.below(4) == 0 {
            self.settled.push(employee);
            let fields = Fields::default().with(Field::Disabled, Input::Flag(true));
            return ("Long-term leave".into(), vec![Command::UpdatePerson { id, fields }]);
        }
        (self.dice.pick(&["Resigned", "End of contract", "Retired"]).into(), vec![Command::RemovePerson { id }])
    }

    fn promote(&mut self, at: usize) -> (String, Vec<Command>) {
        let Employee { login, unit } = self.staff.swap_remove(at);
        let title = format!("{}{}", if unit.in_china() { "资深" } else { "Lead " }, unit.titles[0]);
        let commands = vec![titled(&login, unit, &title)];
        self.settled.push(Employee { login, unit });
        ("Promotion".into(), commands)
    }

    fn create_person(&mut self, login: &str, name: &str, title: &str, unit: &Unit) -> Command {
        self.hired += 1;
        // The United Kingdom keeps this range of numbers for fiction.
        let fields = Fields::named(name)
            .with(Field::Email, Input::Text(format!("{login}@tidewell.example")))
            .with(Field::Mobile, Input::Text(format!("+44 7700 900{:03}", self.hired)))
            .with(Field::Location, Input::Text(unit.location.into()))
            .with(Field::ExternalId, Input::Text(format!("E{:04}", self.hired)));
        Command::CreatePerson {
            id: Some(login.into()),
            unit: Some(unit.id.into()),
            job_title: Some(title.into()),
            fields,
        }
    }
}

/// Makes the unit's chief the person's only superior.
pub(super) fn reports_to(login: &str, unit: &Unit) -> Command {
    let relations = Relations { superiors: Some(vec![unit.chief[0].into()]), ..Relations::default() };
    Command::SetRelations { person: login.into(), relations }
}

/// Gives the person a seat in the unit, or a new title there.
pub(super) fn titled(login: &str, unit: &Unit, title: &str) -> Command {
    let job_title = Some(Some(title.into()));
    Command::AddMembers { unit: unit.id.into(), people: vec![login.into()], job_title, chief: None }
}
