using System.Text.Json.Serialization;

namespace BidOrleans.Journal;

/// <summary>Who says what a win cost. Each outranks those before it.</summary>
internal enum PriceSource : byte
{
    None,
    WinNotice,
    Bill,

    /// <summary>The exchange has signed the price.</summary>
    Signature,
}

/// <summary>What a notice says that a win cost, as a price. It never changes what the auction teaches.</summary>
[ProtoContract]
internal readonly record struct Charge(
    [property: ProtoMember(1), JsonPropertyName("witness")] PriceSource Source,
    [property: ProtoMember(2)] double Price
)
{
    /// <summary>
    /// The one rule between two readings, in whatever order they come: the better source, and then the dearer.
    /// </summary>
    public bool Outranks(Charge other) =>
        Source == other.Source ? Source != PriceSource.None && Price > other.Price : Source > other.Source;

    public Charge Or(Charge other) => other.Outranks(this) ? other : this;
}
