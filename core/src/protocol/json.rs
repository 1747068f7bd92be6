//! Reads JSON with little code for each type, so that a tablet's download stays small.
//!
//! `serde_json` compiles its parser and its error messages into every type that it reads, which was a
//! fifth of the tablet's code. Here it parses once, to a [`Value`], and each type is read from that
//! in its usual form only. A browser has no use for the cause of an error, so none is kept.

use std::fmt::Display;

use serde::de::{self, DeserializeOwned, DeserializeSeed, Visitor};
use serde_json::Value;

/// `None` if `text` is not a `T` as `serde_json` writes one.
pub fn read_json<T: DeserializeOwned>(text: &str) -> Option<T> {
    T::deserialize(Reader::Value(&serde_json::from_str(text).ok()?)).ok()
}

#[derive(Debug, thiserror::Error)]
#[error("the JSON has another form")]
struct Mismatch;

impl de::Error for Mismatch {
    fn custom<T: Display>(_: T) -> Self {
        Self
    }
}

type Result<T> = std::result::Result<T, Mismatch>;

#[derive(Clone, Copy)]
enum Reader<'a> {
    Value(&'a Value),
    /// JSON writes every key of a map as text, even a number.
    Key(&'a str),
}

impl<'a> Reader<'a> {
    fn value(self) -> &'a Value {
        match self {
            Self::Value(value) => value,
            Self::Key(_) => &Value::Null,
        }
    }

    fn text(self) -> Result<&'a str> {
        match self {
            Self::Value(value) => value.as_str().ok_or(Mismatch),
            Self::Key(key) => Ok(key),
        }
    }

    fn unsigned(self) -> Result<u64> {
        let number = self.value().as_u64();
        number.or_else(|| self.key()?.parse().ok()).ok_or(Mismatch)
    }

    fn key(self) -> Option<&'a str> {
        matches!(self, Self::Key(_)).then(|| self.text().ok())?
    }

    fn items(self) -> Result<Items<'a>> {
        Ok(Items(self.value().as_array().ok_or(Mismatch)?.iter()))
    }

    fn entries(self) -> Result<Entries<'a>> {
        let entries = self.value().as_object().ok_or(Mismatch)?.iter();
        Ok(Entries(entries, &Value::Null))
    }

    fn variant(self) -> Result<Variant<'a>> {
        match self.value() {
            Value::Object(entries) if entries.len() == 1 => {
                let (name, content) = entries.iter().next().ok_or(Mismatch)?;
                Ok(Variant(name, content))
            }
            _ => Ok(Variant(self.text()?, &Value::Null)),
        }
    }
}

/// Defines each of the methods before an arrow as the expression after it.
macro_rules! methods {
    ($reader:ident, $visitor:ident; $($($method:ident($($unused:ty),*))|+ => $body:expr;)*) => {$($(
        fn $method<V: Visitor<'de>>(self, $(_: $unused,)* $visitor: V) -> Result<V::Value> {
            let $reader = self;
            $body
        }
    )+)*};
}

impl<'de> de::Deserializer<'de> for Reader<'de> {
    type Error = Mismatch;

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    methods! { it, visitor;
        deserialize_any() | deserialize_bytes() | deserialize_byte_buf() => match it.value() {
            Value::Null if it.key().is_none() => visitor.visit_unit(),
            Value::Null | Value::String(_) => it.deserialize_str(visitor),
            Value::Bool(_) => it.deserialize_bool(visitor),
            Value::Number(number) if number.is_u64() => it.deserialize_u64(visitor),
            Value::Number(number) if number.is_i64() => it.deserialize_i64(visitor),
            Value::Number(_) => it.deserialize_f64(visitor),
            Value::Array(_) => it.deserialize_seq(visitor),
            Value::Object(_) => it.deserialize_map(visitor),
        };
        deserialize_bool() => visitor.visit_bool(it.value().as_bool().ok_or(Mismatch)?);
        deserialize_u8() | deserialize_u16() | deserialize_u32() | deserialize_u64()
            => visitor.visit_u64(it.unsigned()?);
        deserialize_i8() | deserialize_i16() | deserialize_i32() | deserialize_i64()
            => visitor.visit_i64(it.value().as_i64().ok_or(Mismatch)?);
        deserialize_f32() | deserialize_f64() => visitor.visit_f64(it.value().as_f64().ok_or(Mismatch)?);
        deserialize_char() | deserialize_str() | deserialize_string() | deserialize_identifier()
            => visitor.visit_borrowed_str(it.text()?);
        deserialize_unit() | deserialize_unit_struct(&'static str) => {
            it.value().as_null().ok_or(Mismatch)?;
            visitor.visit_unit()
        };
        deserialize_option() => match it {
            Self::Value(Value::Null) => visitor.visit_none(),
            _ => visitor.visit_some(it),
        };
        deserialize_newtype_struct(&'static str) => visitor.visit_newtype_struct(it);
        deserialize_seq() | deserialize_tuple(usize) | deserialize_tuple_struct(&'static str, usize) => {
            let mut items = it.items()?;
            let read = visitor.visit_seq(&mut items)?;
            items.0.next().map_or(Ok(read), |_| Err(Mismatch))
        };
        deserialize_map() | deserialize_struct(&'static str, &'static [&'static str])
            => visitor.visit_map(it.entries()?);
        deserialize_enum(&'static str, &'static [&'static str]) => visitor.visit_enum(it.variant()?);
    }
}

struct Items<'a>(std::slice::Iter<'a, Value>);

impl<'de> de::SeqAccess<'de> for Items<'de> {
    type Error = Mismatch;

    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        let item = self.0.next().map(Reader::Value);
        item.map(|item| seed.deserialize(item)).transpose()
    }
}

/// The entries that are left, and the value of the last key.
struct Entries<'a>(serde_json::map::Iter<'a>, &'a Value);

impl<'de> de::MapAccess<'de> for Entries<'de> {
    type Error = Mismatch;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        let Some((key, value)) = self.0.next() else {
            return Ok(None);
        };
        self.1 = value;
        seed.deserialize(Reader::Key(key)).map(Some)
    }

    fn next_value_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value> {
        seed.deserialize(Reader::Value(self.1))
    }
}

/// Its name and its content.
struct Variant<'a>(&'a str, &'a Value);

impl<'de> de::EnumAccess<'de> for Variant<'de> {
    type Error = Mismatch;
    type Variant = Reader<'de>;

    fn variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<(T::Value, Reader<'de>)> {
        Ok((
            seed.deserialize(Reader::Key(self.0))?,
            Reader::Value(self.1),
        ))
    }
}

impl<'de> de::VariantAccess<'de> for Reader<'de> {
    type Error = Mismatch;

    fn unit_variant(self) -> Result<()> {
        self.value().as_null().ok_or(Mismatch)
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value> {
        seed.deserialize(self)
    }

    methods! { it, visitor;
        tuple_variant(usize) => de::Deserializer::deserialize_seq(it, visitor);
        struct_variant(&'static [&'static str]) => visitor.visit_map(it.entries()?);
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use serde::Deserialize;

    use super::read_json;
    use crate::engine::Action;
    use crate::protocol::ToGateway;

    #[derive(Debug, PartialEq, Deserialize)]
    enum Form {
        Unit,
        Pair(u8, i64),
        Map(BTreeMap<u32, Option<f64>>),
        Fields { text: String, ends: [bool; 2] },
        Tagged(Action),
        Message(ToGateway),
    }

    #[test]
    fn it_takes_and_refuses_what_serde_json_does() {
        for (text, is_valid) in [
            (r#""Unit""#, true),
            (r#"{"Pair":[255,-9007199254740993]}"#, true),
            (r#"{"Map":{"7":0.1,"8":null,"9":3}}"#, true),
            (
                r#"{"Fields":{"new":[{}],"ends":[true,false],"text":"線\n"}}"#,
                true,
            ),
            (
                r#"{"Tagged":{"zone":"A","action":"limit_speed","speed_kmh":5}}"#,
                true,
            ),
            (
                r#"{"Message":{"acknowledge":{"loco":"1","kind":"head_on"}}}"#,
                true,
            ),
            (
                r#"{"Message":{"acknowledge":{"loco":"a/b","kind":"head_on"}}}"#,
                false,
            ),
            (
                r#"{"Tagged":{"action":"close_track","zone":"A","new":1}}"#,
                false,
            ),
            (r#"{"Pair":[256,0]}"#, false),
            (r#"{"Pair":["1",0]}"#, false),
            (r#"{"Pair":[1,2,3]}"#, false),
            (r#"{"Map":{"x":1}}"#, false),
            (r#"{"Fields":{"text":""}}"#, false),
            (r#"{"Unit":1}"#, false),
            (r#""Pair""#, false),
            ("{", false),
        ] {
            let read = read_json::<Form>(text);
            assert_eq!(read, serde_json::from_str(text).ok(), "{text}");
            assert_eq!(read.is_some(), is_valid, "{text}");
        }
    }
}
