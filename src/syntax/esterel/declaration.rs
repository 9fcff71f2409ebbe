//! The grammar of a module, of declarations, and of the renamings of `run`.

use super::token::is_name;
use super::{Actual, Direction, Kind, Module, Operator, Reader, Relation, Renaming, Routine, Signal, Variable};
use crate::syntax::ast::Word;
use crate::syntax::cursor::Read;

impl Reader<'_> {
    pub(super) fn module(&mut self) -> Read<()> {
        const HINT: &str = "write `module M: input I; output O; … end module`";
        self.expect("module", HINT)?;
        let name = self.name("a module")?;
        self.expect(":", HINT)?;
        let mut module = Module {
            name: name.clone(),
            signals: Vec::new(),
            relations: Vec::new(),
            types: Vec::new(),
            constants: Vec::new(),
            routines: Vec::new(),
            body: 0,
        };
        while self.declaration(&mut module)? {
            self.expect(";", "a declaration ends with `;`")?;
        }
        module.body = self.parallel()?;
        if !self.cursor.eat(".") {
            self.expect("end", "statements are joined by `;` or `||`, and a module ends with `end module`")?;
            // The keyword may also start the next module.
            if self.cursor.peek() == "module" && !is_name(self.cursor.second()) {
                self.cursor.take();
            }
        }
        match self.file.modules.insert(name.text.clone(), module) {
            Some(_) => {
                Err(self.cursor.error(name.span, format!("the module `{}` is defined twice", name.text), "rename one"))
            }
            None => Ok(()),
        }
    }

    /// Says whether one came next.
    fn declaration(&mut self, module: &mut Module) -> Read<bool> {
        let before = self.cursor.clone();
        match &*self.cursor.take().text {
            "input" | "return" => module.signals.extend(self.ports(Direction::Input)?),
            "output" => module.signals.extend(self.ports(Direction::Output)?),
            "inputoutput" => module.signals.extend(self.ports(Direction::Both)?),
            "sensor" => module.signals.extend(self.sensors()?),
            "relation" => module.relations.extend(self.separated(",", Self::relation)?),
            "type" => module.types.extend(self.separated(",", Self::type_name)?),
            "constant" => module.constants.extend(self.variables("a constant", "=")?),
            "function" => module.routines.extend(self.separated(",", Self::function)?),
            "procedure" => module.routines.extend(self.separated(",", |this| this.procedure(Kind::Procedure))?),
            "task" => module.routines.extend(self.separated(",", |this| this.procedure(Kind::Task))?),
            _ => {
                self.cursor = before;
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn ports(&mut self, direction: Direction) -> Read<Vec<(Signal, Direction)>> {
        self.separated(",", |this| Ok((this.signal("a signal")?, direction)))
    }

    fn sensors(&mut self) -> Read<Vec<(Signal, Direction)>> {
        let sensors = self.ports(Direction::Sensor)?;
        match sensors.iter().find(|(sensor, _)| sensor.of.is_none()) {
            Some((Signal { name, .. }, _)) => {
                let message = format!("the sensor `{}` has no type", name.text);
                Err(self.cursor.error(name.span, message, "write `sensor S : integer`"))
            }
            None => Ok(sensors),
        }
    }

    fn relation(&mut self) -> Read<Relation> {
        let first = self.name("an input")?;
        if self.cursor.eat("=>") {
            return Ok(Relation::Implies([first, self.name("an input")?]));
        }
        self.expect("#", "a relation is `A # B` or `A => B`")?;
        Ok(Relation::Exclusive([vec![first], self.separated("#", |this| this.name("an input"))?].concat()))
    }

    fn type_name(&mut self) -> Read<Word> {
        self.file.has_types = true;
        self.name("a type")
    }

    fn operator_or_function(&mut self) -> Read<Word> {
        if Operator::of(self.cursor.peek()).is_some() { Ok(self.cursor.take()) } else { self.name("a function") }
    }

    /// `S`, `S := 0 : integer`, `S : combine integer with +`, or the older `S(integer)`.
    pub(super) fn signal(&mut self, what: &str) -> Read<Signal> {
        const HINT: &str = "write `S : integer`, `S := 0 : integer` or `S : combine integer with +`";
        let name = self.name(what)?;
        let bracketed = self.cursor.eat("(");
        let initial = (!bracketed && self.cursor.eat(":=")).then(|| self.term()).transpose()?;
        if initial.is_some() {
            self.expect(":", HINT)?;
        } else if !bracketed && !self.cursor.eat(":") {
            return Ok(Signal { name, initial, of: None, combine: None });
        }
        let combined = self.cursor.eat("combine");
        let of = Some(self.type_name()?);
        let mut combine = None;
        if combined {
            self.expect("with", HINT)?;
            combine = Some(self.operator_or_function()?);
        }
        if bracketed {
            self.expect(")", HINT)?;
        }
        Ok(Signal { name, initial, of, combine })
    }

    /// `x := 0, y : integer, b : boolean`, where `sign` gives a value.
    pub(super) fn variables(&mut self, what: &str, sign: &str) -> Read<Vec<Variable>> {
        let hint = format!("write `x : integer` or `x {sign} 0 : integer`");
        let groups = self.separated(",", |this| {
            let names = this.separated(",", |this| {
                let name = this.name(what)?;
                Ok((name, this.cursor.eat(sign).then(|| this.term()).transpose()?))
            })?;
            this.expect(":", &hint)?;
            let of = this.type_name()?;
            Ok(names.into_iter().map(move |(name, initial)| Variable { name, initial, of: of.clone() }))
        })?;
        Ok(groups.into_iter().flatten().collect())
    }

    fn function(&mut self) -> Read<Routine> {
        let name = self.name("a function")?;
        let arguments = self.bracketed(Self::type_name)?;
        self.expect(":", "write `function F(integer) : boolean`")?;
        Ok(Routine { kind: Kind::Function, name, references: Vec::new(), arguments, result: Some(self.type_name()?) })
    }

    fn procedure(&mut self, kind: Kind) -> Read<Routine> {
        let name = self.name(&format!("a {}", kind.keyword()))?;
        let references = self.bracketed(Self::type_name)?;
        Ok(Routine { kind, name, references, arguments: self.bracketed(Self::type_name)?, result: None })
    }

    /// `[signal A / I, B / O; constant 3 / N]`, if that comes next.
    pub(super) fn renamings(&mut self) -> Read<Vec<Renaming>> {
        const HINT: &str = "write `run M [signal A / I, B / O; constant 3 / N]`";
        let mut renamings = Vec::new();
        if !self.cursor.eat("[") {
            return Ok(renamings);
        }
        while let Some(kind) = Kind::of(self.cursor.peek()) {
            self.cursor.take();
            let what = format!("a {}", kind.keyword());
            renamings.extend(self.separated(",", |this| {
                let actual = match kind {
                    Kind::Constant => Actual::Term(this.operand()?),
                    Kind::Function => Actual::Name(this.operator_or_function()?),
                    Kind::Signal if this.cursor.peek() == "tick" => Actual::Name(this.cursor.take()),
                    Kind::Signal | Kind::Type | Kind::Procedure | Kind::Task => Actual::Name(this.name(&what)?),
                };
                this.expect("/", HINT)?;
                Ok(Renaming { kind, actual, formal: this.name(&what)? })
            })?);
            self.cursor.eat(";");
        }
        self.expect("]", HINT).map(|()| renamings)
    }
}
