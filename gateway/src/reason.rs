//! From an error and its causes to a reason that a browser can show in its user's language.

use std::error::Error;

use yardwatch_core::language::{ReasonCode, TypedReason};
use yardwatch_core::plan::{Unmet, Violation};
use yardwatch_core::yard::check::InvalidYard;
use yardwatch_core::yard::edit::EditError;
use yardwatch_core::yard::import::ImportError;

use crate::files::yard::Problems;

/// What has no message in the catalogues, such as a file's name or a library's error, stays as it is.
pub fn of(error: &anyhow::Error) -> TypedReason {
    // anyhow hides the type of a context in the chain, and gives out only the outermost of a type.
    let context = error.downcast_ref::<TypedReason>();
    let reasons = error.chain().rev().map(|cause| {
        let text = cause.to_string();
        (cause.downcast_ref().cloned())
            .or_else(|| convert::<Unmet>(cause))
            .or_else(|| convert::<Violation>(cause))
            .or_else(|| convert::<ImportError>(cause))
            .or_else(|| convert::<EditError>(cause))
            .or_else(|| convert::<InvalidYard>(cause))
            .or_else(|| convert::<Problems>(cause))
            .or_else(|| context.filter(|it| it.to_string() == text).cloned())
            .unwrap_or_else(|| TypedReason::verbatim(text))
    });
    let nested = reasons.reduce(|cause, outer| outer.with_details([cause]));
    nested.unwrap_or_else(|| TypedReason::verbatim(error))
}

/// `code`, followed by `cause`.
pub fn because(code: ReasonCode, cause: &anyhow::Error) -> TypedReason {
    TypedReason::from(code).with_details([of(cause)])
}

fn convert<'a, E: Error + 'static>(cause: &'a (dyn Error + 'static)) -> Option<TypedReason>
where
    &'a E: Into<TypedReason>,
{
    cause.downcast_ref::<E>().map(Into::into)
}

#[cfg(test)]
mod tests {
    use anyhow::Context;
    use yardwatch_core::language::Language;
    use yardwatch_core::plan::Problem;
    use yardwatch_core::plan::api::OrderTexts;

    use crate::files::{map, orders, yard};

    const YARD: &str = include_str!("../../examples/steelworks/yard.toml");
    const ORDERS: &str = include_str!("../../examples/steelworks/orders.toml");

    #[track_caller]
    fn check<T>(outcome: anyhow::Result<T>, japanese: &str) {
        let error = outcome.err().unwrap();
        let reason = super::of(&error);
        assert_eq!(
            reason.to_string(),
            format!("{error:#}").replace("\n  ", "\n")
        );
        let shown = reason.in_language(Language::Japanese);
        assert!(shown.contains(japanese), "{shown}");
    }

    #[test]
    fn an_upload_is_refused_in_japanese() {
        let import = |text: &str| map::import(text.as_bytes(), "a", None).context("a");
        check(import(""), "a: ファイルが空です");
        check(import("{"), "a: JSON を読み取れません: EOF");
        check(import("<osm/>"), "a: 地図に線路がありません");
        check(import("<osm>\n<node/>"), "a: 2 行目: <node> に");
        check(yard::parse("format ="), "1 行目: TOML を読み取れません");
        let lengths = YARD.replace("length_m = ", "length_m = -");
        check(yard::parse(&lengths), "の範囲外です\n残りは");
    }

    #[test]
    fn orders_are_refused_in_japanese() {
        let plan = |orders: &str, taps: &str| {
            let texts = OrderTexts {
                orders: orders.into(),
                taps: taps.into(),
                ..OrderTexts::default()
            };
            Ok(Problem::new(
                yard::parse(YARD)?.into(),
                &orders::parse_texts(&texts)?,
            )?)
        };
        check(
            plan(ORDERS, "plant,start\nA,x"),
            "出銑: 2 行目、列 start: \"x\" は数値ではありません",
        );
        check(
            plan(ORDERS, "plant,start\nA,1"),
            "charge: 出銑 1 回に対して",
        );
        check(
            plan(&ORDERS.replace("zone = \"", "zone = \"x"), ""),
            "構内に線路 \"x",
        );
    }
}
