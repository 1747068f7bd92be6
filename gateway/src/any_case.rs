//! Reads the keys of a struct and the variants of an enum in any letter case, from any format.
//! Names that users choose, such as ids, are left as they are written.

use std::fmt;

use serde::de::{
    DeserializeOwned, DeserializeSeed, Deserializer, EnumAccess, MapAccess, SeqAccess,
    VariantAccess, Visitor,
};

type Keywords = &'static [&'static str];

/// Wraps each of serde's parts in turn. `keywords` are those that the next name may be.
struct AnyCase<T> {
    inner: T,
    keywords: Keywords,
}

pub fn read<'de, T: serde::Deserialize<'de>, D: Deserializer<'de>>(from: D) -> Result<T, D::Error> {
    T::deserialize(plain(from))
}

pub fn json<T: DeserializeOwned>(text: &str) -> serde_json::Result<T> {
    let mut reader = serde_json::Deserializer::from_str(text);
    let value = read(&mut reader)?;
    reader.end().map(|()| value)
}

pub fn toml<T: DeserializeOwned>(text: &str) -> Result<T, toml::de::Error> {
    read(toml::Deserializer::parse(text)?)
}

fn plain<T>(inner: T) -> AnyCase<T> {
    expecting(inner, &[])
}

fn expecting<T>(inner: T, keywords: Keywords) -> AnyCase<T> {
    AnyCase { inner, keywords }
}

macro_rules! pass_on_requests {
    ($($method:ident($($argument:ident: $kind:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $kind,)* visitor: V) -> Result<V::Value, D::Error> {
            self.inner.$method($($argument,)* expecting(visitor, self.keywords))
        }
    )*};
}

impl<'de, D: Deserializer<'de>> Deserializer<'de> for AnyCase<D> {
    type Error = D::Error;

    pass_on_requests! {
        deserialize_any() deserialize_bool() deserialize_char() deserialize_str() deserialize_string()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_f32()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_f64()
        deserialize_bytes() deserialize_byte_buf() deserialize_option() deserialize_unit()
        deserialize_seq() deserialize_map() deserialize_identifier() deserialize_ignored_any()
        deserialize_unit_struct(name: &'static str) deserialize_newtype_struct(name: &'static str)
        deserialize_tuple(length: usize) deserialize_tuple_struct(name: &'static str, length: usize)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: Keywords,
        visitor: V,
    ) -> Result<V::Value, D::Error> {
        (self.inner).deserialize_struct(name, fields, expecting(visitor, fields))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: Keywords,
        visitor: V,
    ) -> Result<V::Value, D::Error> {
        (self.inner).deserialize_enum(name, variants, expecting(visitor, variants))
    }
}

macro_rules! pass_on_values {
    ($($method:ident($($argument:ident: $kind:ty)?))*) => {$(
        fn $method<E: serde::de::Error>(self, $($argument: $kind)?) -> Result<V::Value, E> {
            self.inner.$method($($argument)?)
        }
    )*};
}

impl<'de, V: Visitor<'de>> Visitor<'de> for AnyCase<V> {
    type Value = V::Value;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.inner.expecting(formatter)
    }

    pass_on_values! {
        visit_bool(value: bool) visit_i64(value: i64) visit_u64(value: u64) visit_f64(value: f64)
        visit_bytes(value: &[u8]) visit_none() visit_unit()
    }

    fn visit_str<E: serde::de::Error>(self, text: &str) -> Result<V::Value, E> {
        let keyword = self
            .keywords
            .iter()
            .find(|it| it.eq_ignore_ascii_case(text));
        self.inner.visit_str(keyword.unwrap_or(&text))
    }

    fn visit_some<D: Deserializer<'de>>(self, value: D) -> Result<V::Value, D::Error> {
        self.inner.visit_some(plain(value))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, value: D) -> Result<V::Value, D::Error> {
        self.inner.visit_newtype_struct(plain(value))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<V::Value, A::Error> {
        self.inner.visit_seq(plain(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, entries: A) -> Result<V::Value, A::Error> {
        self.inner.visit_map(expecting(entries, self.keywords))
    }

    fn visit_enum<A: EnumAccess<'de>>(self, variant: A) -> Result<V::Value, A::Error> {
        self.inner.visit_enum(expecting(variant, self.keywords))
    }
}

impl<'de, S: DeserializeSeed<'de>> DeserializeSeed<'de> for AnyCase<S> {
    type Value = S::Value;

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<S::Value, D::Error> {
        self.inner.deserialize(expecting(from, self.keywords))
    }
}

impl<'de, A: SeqAccess<'de>> SeqAccess<'de> for AnyCase<A> {
    type Error = A::Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, A::Error> {
        self.inner.next_element_seed(plain(seed))
    }
}

impl<'de, A: MapAccess<'de>> MapAccess<'de> for AnyCase<A> {
    type Error = A::Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, A::Error> {
        self.inner.next_key_seed(expecting(seed, self.keywords))
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, A::Error> {
        self.inner.next_value_seed(plain(seed))
    }
}

impl<'de, A: EnumAccess<'de>> EnumAccess<'de> for AnyCase<A> {
    type Error = A::Error;
    type Variant = AnyCase<A::Variant>;

    fn variant_seed<S: DeserializeSeed<'de>>(
        self,
        seed: S,
    ) -> Result<(S::Value, Self::Variant), A::Error> {
        let (name, content) = self.inner.variant_seed(expecting(seed, self.keywords))?;
        Ok((name, plain(content)))
    }
}

impl<'de, A: VariantAccess<'de>> VariantAccess<'de> for AnyCase<A> {
    type Error = A::Error;

    fn unit_variant(self) -> Result<(), A::Error> {
        self.inner.unit_variant()
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, A::Error> {
        self.inner.newtype_variant_seed(plain(seed))
    }

    fn tuple_variant<V: Visitor<'de>>(
        self,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, A::Error> {
        self.inner.tuple_variant(length, plain(visitor))
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: Keywords,
        visitor: V,
    ) -> Result<V::Value, A::Error> {
        self.inner
            .struct_variant(fields, expecting(visitor, fields))
    }
}

#[cfg(test)]
mod tests {
    use yardwatch_core::train::{Consist, Mode};
    use yardwatch_core::yard::{PlaceUse, TrackEnd, YardFile};

    #[test]
    fn keywords_are_read_in_any_case_and_ids_are_kept() {
        let text = "FORMAT = 1\nName = 'CONVERT'\n[[Node]]\nID = 'End'\nend = 'Buffer_Stop'\n\
            [[PLACE]]\nid = 'Tap'\nzone = 'Use'\nUSE = 'CONVERT'";
        let file: YardFile = super::toml(text).unwrap();
        assert_eq!((&*file.name, &*file.nodes[0].id), ("CONVERT", "End"));
        assert_eq!(file.nodes[0].end, Some(TrackEnd::BufferStop));
        assert_eq!(
            (&*file.places[0].id, file.places[0].used_as),
            ("Tap", PlaceUse::Convert)
        );
        let consist: Consist = super::json(r#"{"Cars": 2, "mode": "PUSHING"}"#).unwrap();
        assert_eq!((consist.cars, consist.mode), (2, Mode::Pushing));
        assert!(super::json::<Consist>(r#"{"cars": 2, "CARS": 3, "mode": "towing"}"#).is_err());
    }
}
