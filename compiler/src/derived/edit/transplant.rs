//! Edits that bring in a [template](crate::derived::templates), with this program's names in its slots.

use super::{Editor, Name, Splice};
use crate::derived::lists::{List, holds, innermost_item};
use crate::derived::policy;
use crate::derived::solver::Inner;
use crate::derived::templates::{Mention, Part, Role, Slot, Template};

/// How many templates are drawn in search of one that fits.
const DRAWS: u32 = 6;

impl<'a> Editor<'a, '_> {
    /// Uses one of the names, most often that of the last edit.
    pub(super) fn transplant(&mut self) -> Option<Vec<Splice>> {
        let (mentions, program) = (self.current.mentions(), &self.current.program);
        let focus = self.focus.as_ref().filter(|_| self.dice.percent(policy::LOCALITY));
        let is_wanted =
            |own: &&Mention| focus.is_none_or(|focus| focus.1 == program.spelling(own.token));
        let subject = self.dice.choose(
            mentions.iter().filter(is_wanted).map(|own| (own, if own.is_use { 0.1 } else { 1.0 })),
        );
        let subject = subject.filter(|_| self.dice.percent(policy::TEMPLATE_WITH_NAME));
        (0..DRAWS).find_map(|_| self.use_name(&mentions, subject, false))
    }

    /// Uses the name of something that has not run, such as a routine that nothing calls.
    pub(super) fn activate(&mut self) -> Option<Vec<Splice>> {
        let is_live = &self.current.is_live;
        let dead = self.current.program.phrases.iter().enumerate();
        let dead = dead
            .filter(|(index, own)| !is_live[*index] && own.parent.is_some_and(|own| is_live[own]));
        let dead = self
            .dice
            .choose(dead.map(|(_, own)| (&own.tokens, 1.0 + own.tokens.len() as f32)))?
            .clone();
        let mentions = self.current.mentions();
        let heads =
            mentions.iter().filter(|own| own.token <= dead.start + 1 && holds(&own.item, &dead));
        let subject = heads.min_by_key(|own| (own.item.len(), own.token))?;
        (0..DRAWS).find_map(|_| self.use_name(&mentions, Some(subject), true))
    }

    pub(super) fn use_name(
        &mut self,
        mentions: &[Mention],
        subject: Option<&Mention>,
        is_outside: bool,
    ) -> Option<Vec<Splice>> {
        let template = self.templates?.draw(subject.map(|own| own.role), &mut self.dice)?;
        // What is declared is mostly used further on.
        let is_far_enough = |token: usize| {
            subject.is_none_or(|own| if is_outside { !own.item.contains(&token) } else { true } && token > own.token)
        };
        let is_anywhere = self.dice.below(8) == 0;
        let is_item = self.language.shapes.roles[template.symbol].is_list;
        let printer = self
            .dice
            .any(self.printers)
            .filter(|_| !is_item && self.dice.percent(policy::PRINTS_TEMPLATE));
        let Some(symbol) = printer.map(|own| own.list).or(is_item.then_some(template.symbol))
        else {
            let place = self.choose_place(|own, index| {
                own.is_operand(index)
                    && (is_anywhere || is_far_enough(own.phrase(index).tokens.start))
            })?;
            return self.put_template(place, template, mentions, subject);
        };
        let end = |own: &Self, list: &List| own.phrase(list.phrase).tokens.end;
        let list = self.choose_list(|own, list| {
            list.symbol == symbol && (is_anywhere || is_far_enough(end(own, list)))
        })?;
        let earliest =
            list.items.partition_point(|item| !is_anywhere && !is_far_enough(item.start));
        let nth = self.choose_position(&list).max(earliest);
        let at = list.items.get(nth).map_or(end(self, &list), |item| item.start);
        let text = self.instantiate(template, mentions, subject, at)?;
        Some(vec![match printer {
            Some(printer) => self.printing(printer, &list, nth, &text),
            None => self.language.insertion(&self.current.program, &list, nth, &[text]),
        }])
    }

    /// Puts any template of an operand in the place of a phrase.
    pub(super) fn replace_by_template(&mut self, place: usize) -> Option<Vec<Splice>> {
        let (mentions, tokens) = (self.current.mentions(), self.phrase(place).tokens.clone());
        let program = &self.current.program;
        // If the phrase is a name, it may be that name that must be used otherwise.
        let namesake = mentions
            .iter()
            .filter(|own| program.spelling(own.token) == program.spelling(tokens.start));
        let subject = namesake.min_by_key(|own| own.is_use).filter(|_| self.dice.below(2) == 0);
        (0..DRAWS).find_map(|_| {
            let template = self.templates?.draw(subject.map(|own| own.role), &mut self.dice)?;
            let is_operand = !self.language.shapes.roles[template.symbol].is_list;
            is_operand.then(|| self.put_template(place, template, &mentions, subject))?
        })
    }

    fn put_template(
        &mut self,
        place: usize,
        template: &Template,
        mentions: &[Mention],
        subject: Option<&Mention>,
    ) -> Option<Vec<Splice>> {
        let text =
            self.instantiate(template, mentions, subject, self.phrase(place).tokens.start)?;
        self.put_text(place, template.symbol, &text)
    }

    /// Puts a phrase of this symbol in a place, with whatever brackets that takes.
    pub(super) fn put_text(
        &mut self,
        place: usize,
        symbol: usize,
        text: &str,
    ) -> Option<Vec<Splice>> {
        let inner = Some(Inner { symbol, node: None, text });
        let request = crate::derived::solver::Request { inner, size: 0, ..self.request_at(place) };
        self.regrow(place, request)
    }

    /// Inserts, before a phrase that has gone wrong, an item that does something to one of its names.
    pub(super) fn prepare(&mut self, culprit: usize) -> Option<Vec<Splice>> {
        let (mentions, program) = (self.current.mentions(), &self.current.program);
        let within = &program.phrases[culprit].tokens;
        let used = self
            .dice
            .choose(
                mentions.iter().filter(|own| within.contains(&own.token)).map(|own| (own, 1.0)),
            )?
            .token;
        let sequences = self
            .current
            .lists
            .iter()
            .filter(|list| self.language.shapes.roles[list.symbol].is_sequence);
        let (list, nth) =
            innermost_item(sequences, within).map(|(list, nth)| (list.clone(), nth))?;
        let text = self.item_about(&self.name_at(used), &list, nth, &mentions)?;
        Some(vec![self.language.insertion(&self.current.program, &list, nth, &[text])])
    }

    /// An item for a place in a list, from a template that begins with this name.
    pub(super) fn item_about(
        &mut self,
        name: &Name,
        list: &List,
        nth: usize,
        mentions: &[Mention],
    ) -> Option<String> {
        let namesakes =
            mentions.iter().filter(|own| self.current.program.spelling(own.token) == name.1);
        let subject = namesakes.min_by_key(|own| own.is_use)?;
        let template = (0..DRAWS).find_map(|_| {
            let template = self.templates?.draw(Some(subject.role), &mut self.dice)?;
            let is_about_it =
                template.slots[0].role.is_some_and(|own| own.rough == subject.role.rough);
            (template.symbol == list.symbol && is_about_it).then_some(template)
        })?;
        let at = list.items.get(nth).map_or(self.phrase(list.phrase).tokens.end, |item| item.start);
        self.instantiate(template, mentions, Some(subject), at)
    }

    /// A template's text for use at a token, if the program has a name for each slot.
    fn instantiate(
        &mut self,
        template: &Template,
        mentions: &[Mention],
        subject: Option<&Mention>,
        at: usize,
    ) -> Option<String> {
        let (program, mut taken) = (&self.current.program, self.names());
        let (mut names, mut unplaced): (Vec<String>, _) = (Vec::new(), subject);
        for Slot { terminal, role, is_capital } in &template.slots {
            let Some(Role { rough, exact }) = *role else {
                let stock = &self.language.vocabulary.stocks[*terminal];
                let new = stock.fresh(*is_capital, |name| taken.iter().any(|own| own.1 == name))?;
                taken.push((*terminal, new.to_owned()));
                names.push(new.to_owned());
                continue;
            };
            let weight = |own: &Mention| {
                let is_in_sight = own.scope.start <= at && at <= own.scope.end && own.token < at;
                let is_around_subject =
                    subject.is_some_and(|subject| own.item.contains(&subject.token));
                let signs = [own.role.exact == exact, is_in_sight, is_around_subject];
                policy::FITTING_NAME.powi(signs.into_iter().filter(|sign| *sign).count() as i32)
            };
            let fitting =
                mentions.iter().filter(|own| own.role.rough == rough).map(|own| (own, weight(own)));
            let mention = unplaced
                .take_if(|own| own.role.rough == rough)
                .or_else(|| self.dice.choose(fitting))?;
            names.push(program.spelling(mention.token).to_owned());
        }
        let text = |part: &'_ Part| match part {
            Part::Text(text) => [text, self.language.spacing.gap].concat(),
            Part::Slot(slot) => [&names[*slot], self.language.spacing.gap].concat(),
        };
        Some(template.parts.iter().map(text).collect())
    }
}
