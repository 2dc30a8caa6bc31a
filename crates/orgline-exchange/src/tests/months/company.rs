//! A made-up company that changes from month to month.

use fastrand::Rng;

const LOGINS: usize = 45;

pub(super) struct Unit {
    pub name: String,
    /// `None` for the top, and for one that is closed.
    pub parent: Option<usize>,
}

#[derive(Clone)]
pub(super) struct Post {
    pub unit: usize,
    pub title: Option<String>,
    pub chief: bool,
}

/// Their place in the company's list is their staff number.
#[derive(Clone, Default)]
pub(super) struct Human {
    pub name: String,
    pub login: String,
    pub badge: Option<String>,
    pub mobile: Option<String>,
    pub locked: bool,
    /// The primary one first. Empty once they have left.
    pub posts: Vec<Post>,
    /// The line manager first.
    pub superiors: Vec<usize>,
    /// Superiors have a lower one, so there is no loop.
    rank: u32,
}

pub(super) struct Company {
    rng: Rng,
    pub units: Vec<Unit>,
    pub humans: Vec<Human>,
}

impl Company {
    pub(super) fn found(seed: u64) -> Company {
        let top = Unit { name: "Acme".into(), parent: None };
        let mut company = Company { rng: Rng::with_seed(seed), units: vec![top], humans: Vec::new() };
        (0..6).for_each(|_| company.open_unit());
        (0..25).for_each(|_| company.hire());
        company.mend_lines();
        company
    }

    pub(super) fn staff(&self) -> Vec<usize> {
        (0..self.humans.len()).filter(|&at| !self.humans[at].posts.is_empty()).collect()
    }

    pub(super) fn open_units(&self) -> Vec<usize> {
        (0..self.units.len()).filter(|&at| at == 0 || self.units[at].parent.is_some()).collect()
    }

    /// The unit, then each above it.
    pub(super) fn upwards(&self, unit: usize) -> Vec<usize> {
        std::iter::successors(Some(unit), |&unit| self.units[unit].parent).collect()
    }

    pub(super) fn next_month(&mut self) {
        for _ in 0..14 {
            let (person, other) = (self.someone(), self.someone());
            match self.rng.u8(..16) {
                0 | 1 => self.hire(),
                2 | 3 if self.staff().len() > 15 => self.humans[person].posts.clear(),
                4 => self.rehire(),
                5 | 6 => self.humans[person].posts = self.posts(),
                7 => self.humans[person].name = format!("Given{person} Family{}", self.rng.u32(..)),
                8 => self.humans[person].login = self.free_login(),
                9 => self.swap(person, other, |human| &mut human.login),
                10 => self.swap(person, other, |human| &mut human.badge),
                11 => self.humans[person].mobile = self.rng.bool().then(|| self.rng.u16(..).to_string()),
                12 => self.humans[person].locked = self.rng.u8(..3) == 0,
                13 => self.swap(person, self.top(), |human| &mut human.rank),
                14 => self.humans[person].superiors.clear(),
                _ => self.reorganise(),
            }
        }
        self.mend_lines();
    }

    fn someone(&mut self) -> usize {
        let staff = self.staff();
        staff[self.rng.usize(..staff.len())]
    }

    fn top(&self) -> usize {
        self.staff().into_iter().min_by_key(|&at| self.humans[at].rank).unwrap()
    }

    fn some_unit(&mut self) -> usize {
        let open = self.open_units();
        open[self.rng.usize(..open.len())]
    }

    /// There are few, so that those of leavers are soon given out again.
    fn free_login(&mut self) -> String {
        let taken: Vec<&String> = self.staff().into_iter().map(|at| &self.humans[at].login).collect();
        let free: Vec<String> =
            (0..LOGINS.max(taken.len() + 1)).map(|n| format!("user{n}")).filter(|it| !taken.contains(&it)).collect();
        free[self.rng.usize(..free.len())].clone()
    }

    fn posts(&mut self) -> Vec<Post> {
        let mut units = vec![self.some_unit(), self.some_unit()];
        units.dedup();
        units.truncate(if self.rng.u8(..4) == 0 { 2 } else { 1 });
        let post = |unit| {
            let title = (self.rng.u8(..5) > 0).then(|| format!("Title {}", self.rng.u8(..4)));
            Post { unit, title, chief: self.rng.u8(..6) == 0 }
        };
        units.into_iter().map(post).collect()
    }

    fn hire(&mut self) {
        let number = self.humans.len();
        let (name, badge) = (format!("Given{number} Family"), Some(format!("badge{number}")));
        let (login, posts, rank) = (self.free_login(), self.posts(), self.rng.u32(..));
        self.humans.push(Human { name, login, badge, posts, rank, ..Human::default() });
    }

    fn rehire(&mut self) {
        let left = (0..self.humans.len()).filter(|&at| self.humans[at].posts.is_empty());
        let Some(at) = self.rng.choice(left.collect::<Vec<_>>()) else { return };
        if self.staff().into_iter().any(|other| self.humans[other].login == self.humans[at].login) {
            self.humans[at].login = self.free_login();
        }
        self.humans[at].posts = self.posts();
    }

    fn swap<T>(&mut self, one: usize, other: usize, part: fn(&mut Human) -> &mut T) {
        if let Ok([one, other]) = self.humans.get_disjoint_mut([one, other]) {
            std::mem::swap(part(one), part(other));
        }
    }

    fn open_unit(&mut self) {
        let parent = Some(self.some_unit());
        self.units.push(Unit { name: format!("Unit {}", self.units.len()), parent });
    }

    fn reorganise(&mut self) {
        let (unit, other) = (self.some_unit(), self.some_unit());
        let is_outside = !self.upwards(other).contains(&unit);
        match self.rng.u8(..4) {
            0 if is_outside => self.units[unit].parent = Some(other),
            1 if unit > 0 => self.units[unit].name = format!("Unit {unit}{}", self.rng.char('a'..='b')),
            2 if is_outside => self.close(unit, other),
            _ => self.open_unit(),
        }
    }

    fn close(&mut self, unit: usize, heir: usize) {
        self.units.iter_mut().filter(|child| child.parent == Some(unit)).for_each(|child| child.parent = Some(heir));
        self.units[unit].parent = None;
        for human in &mut self.humans {
            human.posts.iter_mut().filter(|post| post.unit == unit).for_each(|post| post.unit = heir);
            human.posts.dedup_by_key(|post| post.unit);
        }
    }

    /// Gives new superiors to those whose own have left, or no longer outrank them.
    fn mend_lines(&mut self) {
        let staff = self.staff();
        for &at in &staff {
            let above: Vec<usize> =
                staff.iter().copied().filter(|&other| self.humans[other].rank < self.humans[at].rank).collect();
            let held = &self.humans[at].superiors;
            if held.is_empty() || held.iter().any(|superior| !above.contains(superior)) {
                let count = [0, 1, 1, 1, 1, 2][self.rng.usize(..6)];
                self.humans[at].superiors = self.rng.choose_multiple(above, count);
            }
        }
    }
}
