//! The built-in atomic types of XML Schema 1.1, and how they derive from each other.

use std::fmt;

macro_rules! atomic_types {
    ($($(#[$note:meta])* $variant:ident $name:literal $base:ident,)*) => {
        /// An atomic type, or one of the two built-in unions: `xs:numeric` and `xs:error`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum AtomicType {
            $($(#[$note])* $variant,)*
        }

        impl AtomicType {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// The type with this local name in the namespace of XML Schema.
            #[allow(unreachable_patterns)]
            pub fn from_name(local: &str) -> Option<Self> {
                match local {
                    $($name => Some(Self::$variant),)*
                    _ => None,
                }
            }

            /// The local name.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// The next wider type. The widest is its own base.
            const fn base(self) -> Self {
                match self {
                    $(Self::$variant => Self::$base,)*
                }
            }
        }
    };
}

atomic_types! {
    AnyAtomic "anyAtomicType" AnyAtomic,
    Numeric "numeric" AnyAtomic,
    Error "error" AnyAtomic,
    Untyped "untypedAtomic" AnyAtomic,
    Boolean "boolean" AnyAtomic,
    AnyUri "anyURI" AnyAtomic,
    QName "QName" AnyAtomic,
    Notation "NOTATION" AnyAtomic,
    HexBinary "hexBinary" AnyAtomic,
    Base64Binary "base64Binary" AnyAtomic,

    Double "double" Numeric,
    Float "float" Numeric,
    Decimal "decimal" Numeric,
    Integer "integer" Decimal,
    NonPositiveInteger "nonPositiveInteger" Integer,
    NegativeInteger "negativeInteger" NonPositiveInteger,
    Long "long" Integer,
    Int "int" Long,
    Short "short" Int,
    Byte "byte" Short,
    NonNegativeInteger "nonNegativeInteger" Integer,
    PositiveInteger "positiveInteger" NonNegativeInteger,
    UnsignedLong "unsignedLong" NonNegativeInteger,
    UnsignedInt "unsignedInt" UnsignedLong,
    UnsignedShort "unsignedShort" UnsignedInt,
    UnsignedByte "unsignedByte" UnsignedShort,

    String "string" AnyAtomic,
    /// An untyped value that XSLT has cast to `xs:string`, as it does a grouping key. Saxon leaves those untyped, so
    /// where a string would be a type error this is cast as if it still were. No name tells it from `xs:string`.
    LooseString "string" String,
    NormalizedString "normalizedString" String,
    Token "token" NormalizedString,
    Language "language" Token,
    NmToken "NMTOKEN" Token,
    Name "Name" Token,
    NcName "NCName" Name,
    Id "ID" NcName,
    IdRef "IDREF" NcName,
    Entity "ENTITY" NcName,

    Duration "duration" AnyAtomic,
    YearMonthDuration "yearMonthDuration" Duration,
    DayTimeDuration "dayTimeDuration" Duration,
    DateTime "dateTime" AnyAtomic,
    DateTimeStamp "dateTimeStamp" DateTime,
    Date "date" AnyAtomic,
    Time "time" AnyAtomic,
    GYearMonth "gYearMonth" AnyAtomic,
    GYear "gYear" AnyAtomic,
    GMonthDay "gMonthDay" AnyAtomic,
    GMonth "gMonth" AnyAtomic,
    GDay "gDay" AnyAtomic,
}

impl AtomicType {
    /// Whether every instance of this type is one of `base`. `xs:error` has none, so it derives from every type.
    pub const fn derives_from(self, base: Self) -> bool {
        let mut ancestor = self;
        while ancestor as u8 != base as u8 {
            match ancestor {
                Self::AnyAtomic => return false,
                Self::Error => return true,
                _ => ancestor = ancestor.base(),
            }
        }
        true
    }

    /// Whether no value is labelled with this very type. Of these, `xs:numeric` and `xs:error` can still be cast to.
    pub const fn is_abstract(self) -> bool {
        matches!(self, Self::AnyAtomic | Self::Numeric | Self::Error | Self::Notation)
    }

    /// The primitive type of XML Schema that this one restricts: for `xs:integer`, `xs:decimal`.
    pub const fn primitive(self) -> Self {
        let mut ancestor = self;
        while !matches!(ancestor.base(), Self::AnyAtomic | Self::Numeric) {
            ancestor = ancestor.base();
        }
        ancestor
    }
}

impl fmt::Display for AtomicType {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "xs:{}", self.name())
    }
}
