using BidOrleans.Learning;

namespace BidOrleans.Messages;

/// <summary>
/// The version of a market's model when a campaign joined, and whether that model is the one that the campaign brought.
/// </summary>
[GenerateSerializer, Immutable, Alias("bidorleans.market-entry")]
internal sealed record MarketEntry([property: Id(0)] long ModelVersion, [property: Id(1)] bool TookModel);

[GenerateSerializer, Immutable, Alias("bidorleans.model-copy")]
internal sealed record ModelCopy([property: Id(0)] ModelInfo Info, [property: Id(1)] byte[] Snapshot);

/// <summary>The shape of a member's traffic, for new members to start from.</summary>
/// <param name="Traffic">The curve, as the journal encodes it.</param>
/// <param name="Offset">How many milliseconds the member's clock was ahead of UTC.</param>
/// <param name="KnownSlots">How many half hours of the week it knew.</param>
/// <param name="Time">When it was handed over, in Unix milliseconds.</param>
[GenerateSerializer, Immutable, Alias("bidorleans.market-curve")]
internal sealed record MarketCurve(
    [property: Id(0)] byte[] Traffic,
    [property: Id(1)] long Offset,
    [property: Id(2)] int KnownSlots,
    [property: Id(3)] long Time
)
{
    /// <summary>One that knows more is better. Of two that know as much, a new one is taken once a day.</summary>
    public bool Replaces(MarketCurve? kept) =>
        kept is null
        || KnownSlots > kept.KnownSlots
        || (KnownSlots == kept.KnownSlots && Time - kept.Time > Accounting.LocalDays.Day);
}

/// <summary>
/// The key under which a market is stored, fitted and cached. No campaign can have one, and they sort last.
/// </summary>
internal static class MarketKey
{
    private const char Mark = '~';

    public static string Of(string market) => Mark + market;

    public static string NameIn(string key) => key[1..];

    /// <summary>The name by which a market's model knows a member. It is never 0. Stored models depend on it.</summary>
    public static uint MemberOf(string campaign) => Math.Max(1, Feature.Hash(campaign));

    public static bool IsMarket(string key) => key.StartsWith(Mark);
}
