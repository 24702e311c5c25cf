//! The parameters in the URI of a UCA collation.

use icu_collator::CollatorPreferences;
use icu_collator::options::{AlternateHandling, CaseLevel, CollatorOptions, MaxVariable, Strength};
use icu_collator::preferences::{CollationCaseFirst, CollationNumericOrdering};
use icu_locale_core::{Locale, locale};

/// Languages that sort as the root locale does.
const UNTAILORED: [&str; 7] = ["und", "de", "en", "fr", "it", "nl", "pt"];

#[derive(Default)]
pub struct Parameters {
    pub preferences: CollatorPreferences,
    pub options: CollatorOptions,
    locale: Option<Locale>,
    is_blanked: bool,
    backwards: Option<bool>,
}

impl Parameters {
    /// Fails with a parameter that cannot be honoured, if the query says `fallback=no`.
    pub fn parse(query: &str) -> Result<Self, &str> {
        let (mut parameters, mut keywords) = (Self::default(), std::collections::HashSet::new());
        let (mut is_strict, mut unmet) = (false, None);
        // Of two with one keyword, the last wins.
        for parameter in query.rsplit(';').filter(|parameter| !parameter.is_empty()) {
            let (keyword, value) = parameter.split_once('=').unwrap_or((parameter, ""));
            if keywords.insert(keyword) {
                is_strict |= parameter == "fallback=no";
                unmet = unmet.or(parameters.set(keyword, value).is_none().then_some(parameter));
            }
        }
        let unmet = unmet.or(parameters.settle_locale().err()).or(parameters.settle_blanking().err());
        unmet.filter(|_| is_strict).map_or(Ok(parameters), Err)
    }

    /// The library offers no choice of `version`, and no `reorder` but that of a language.
    fn set(&mut self, keyword: &str, value: &str) -> Option<()> {
        let Self { preferences, options, .. } = self;
        match (keyword, value) {
            // Text is always normalized.
            ("fallback" | "normalization", "yes" | "no") => {}
            ("lang", _) => self.locale = Some(value.parse().ok()?),
            ("strength", "primary" | "1") => options.strength = Some(Strength::Primary),
            ("strength", "secondary" | "2") => options.strength = Some(Strength::Secondary),
            ("strength", "tertiary" | "3") => options.strength = Some(Strength::Tertiary),
            ("strength", "quaternary" | "4") => options.strength = Some(Strength::Quaternary),
            ("strength", "identical" | "5") => options.strength = Some(Strength::Identical),
            ("maxVariable", "space") => options.max_variable = Some(MaxVariable::Space),
            ("maxVariable", "punct") => options.max_variable = Some(MaxVariable::Punctuation),
            ("maxVariable", "symbol") => options.max_variable = Some(MaxVariable::Symbol),
            ("maxVariable", "currency") => options.max_variable = Some(MaxVariable::Currency),
            ("alternate", "non-ignorable") => options.alternate_handling = Some(AlternateHandling::NonIgnorable),
            ("alternate", "shifted" | "blanked") => {
                options.alternate_handling = Some(AlternateHandling::Shifted);
                self.is_blanked = value == "blanked";
            }
            ("backwards", "yes" | "no") => self.backwards = Some(value == "yes"),
            ("caseLevel", "yes") => options.case_level = Some(CaseLevel::On),
            ("caseLevel", "no") => options.case_level = Some(CaseLevel::Off),
            ("caseFirst", "upper") => preferences.case_first = Some(CollationCaseFirst::Upper),
            ("caseFirst", "lower") => preferences.case_first = Some(CollationCaseFirst::Lower),
            ("numeric", "yes") => preferences.numeric_ordering = Some(CollationNumericOrdering::True),
            ("numeric", "no") => preferences.numeric_ordering = Some(CollationNumericOrdering::False),
            _ => return None,
        }
        Some(())
    }

    /// The library compares accents backwards only for Canadian French, which is otherwise the root locale.
    fn settle_locale(&mut self) -> Result<(), &'static str> {
        let asked = self.locale.take().unwrap_or(Locale::UNKNOWN);
        let is_untailored = UNTAILORED.contains(&asked.id.language.as_str()) && asked.extensions.is_empty();
        let mut preferences = CollatorPreferences::from(match self.backwards {
            Some(true) if is_untailored => locale!("fr-CA"),
            Some(false) if is_untailored => Locale::UNKNOWN,
            _ => asked,
        });
        preferences.extend(self.preferences);
        self.preferences = preferences;
        if self.backwards == Some(true) && !is_untailored { Err("backwards=yes") } else { Ok(()) }
    }

    /// Blanking is shifting without the fourth level, which the library cannot leave out below the fifth.
    fn settle_blanking(&mut self) -> Result<(), &'static str> {
        match self.options.strength {
            Some(Strength::Quaternary) if self.is_blanked => self.options.strength = Some(Strength::Tertiary),
            Some(Strength::Identical) if self.is_blanked => return Err("alternate=blanked"),
            _ => {}
        }
        Ok(())
    }
}
