using System.Globalization;
using BidOrleans.Log;
using BidOrleans.Messages;

namespace BidOrleans.Gateway.Archive;

/// <summary>A <see cref="LogRecord"/>. A feature is its hashes in hexadecimal and, for a number, '=' and the number.</summary>
internal sealed record ArchivedRecord(
    string BidId,
    long Time,
    OutcomeKind Outcome,
    double Value,
    double Floor,
    double Bid,
    string[] Features
)
{
    public double? MinToWin { get; init; }

    public float? WinProbability { get; init; }

    public double? SpendPerPrice { get; init; }

    public bool? DroppedPrice { get; init; }

    public bool? Overrides { get; init; }

    public Deadlines? Deadlines { get; init; }

    public bool? Counted { get; init; }

    public bool? Sampled { get; init; }

    public bool? LateWin { get; init; }

    public bool? TeachesNothing { get; init; }

    public bool? Placed { get; init; }

    public double? EarlierBid { get; init; }

    public OutcomeKind? Before { get; init; }

    /// <summary>The <see cref="Learning.Pick.Code"/>.</summary>
    public byte? Pick { get; init; }

    public double? Multiplier { get; init; }

    public static ArchivedRecord Of(LogRecord record) =>
        new(
            BidId: $"{record.BidId:x16}",
            record.Time,
            Outcome: record.Kind,
            record.Auction.Value,
            record.Auction.Floor,
            record.Bid,
            Features: Array.ConvertAll(record.Auction.Features.ToArray(), TextOf)
        )
        {
            MinToWin = double.IsNaN(record.Price) ? null : record.Price,
            WinProbability = float.IsNaN(record.WinProbability) ? null : record.WinProbability,
            SpendPerPrice = record.SpendPerPrice == 1 ? null : record.SpendPerPrice,
            DroppedPrice = record.DroppedPrice ? true : null,
            Overrides = record.Overrides ? true : null,
            Deadlines = record.Deadlines == default ? null : record.Deadlines,
            Counted = record.IsSilenceTracked ? true : null,
            Sampled = record.IsSampled ? true : null,
            LateWin = record.IsLateWin ? true : null,
            TeachesNothing = record.TeachesNothing ? true : null,
            Placed = record.IsPlaced ? true : null,
            EarlierBid = record.EarlierBid,
            Before = record.Before,
            Pick = record.Pick == Learning.Pick.None ? null : record.Pick.Code,
            Multiplier = record.Multiplier == Half.One ? null : (double)record.Multiplier,
        };

    public LogRecord ToRecord()
    {
        var auction = new Auction(Value, Floor, Array.ConvertAll(Features, ParseFeature));
        auction.Validate();
        const long LatestTime = 1L << 48;
        var arePricesSound = Array.TrueForAll([Bid, MinToWin ?? 0, SpendPerPrice ?? 1], Limits.IsPrice);
        var areDeadlinesWrong =
            Deadlines?.ExpiresAt - Time is < 0 or > uint.MaxValue || Deadlines?.LossAt - Time > uint.MaxValue;
        var isPickWrong = new Learning.Pick(Pick ?? 0).Rung >= FactorLadder.Rungs;
        if (
            !arePricesSound
            || isPickWrong
            || areDeadlinesWrong
            || WinProbability is < 0 or > 1
            || Time is < 0 or > LatestTime
        )
        {
            throw new InvalidDataException("an observation has a number that is out of range");
        }

        return new(Hex(BidId), Time, auction, Bid, WinProbability ?? float.NaN, SpendPerPrice ?? 1)
        {
            Kind = Outcome,
            Price = MinToWin ?? double.NaN,
            DroppedPrice = DroppedPrice == true,
            Overrides = Overrides == true,
            Deadlines = Deadlines ?? default,
            IsSilenceTracked = Counted == true,
            IsSampled = Sampled == true,
            IsLateWin = LateWin == true,
            TeachesNothing = TeachesNothing == true,
            IsPlaced = Placed == true,
            EarlierBid = EarlierBid,
            Before = Before,
            Pick = new(Pick ?? 0),
            Multiplier = Observation.ToMultiplier(Multiplier ?? 1),
        };
    }

    private static string TextOf(Feature feature) =>
        feature.IsNumeric ? FormattableString.Invariant($"{feature.Key:x16}={feature.Number:R}") : $"{feature.Key:x16}";

    private static ulong Hex(string text) =>
        ulong.Parse(text, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture);

    private static Feature ParseFeature(string? text)
    {
        var parts = (text ?? "").Split('=');
        var key = Hex(parts[0]);
        var number = parts.Length > 1 ? double.Parse(parts[1], CultureInfo.InvariantCulture) : 1;
        return Math.Abs(number) <= Limits.MaxNumber
            ? new((uint)(key >> 32), (uint)key, number)
            : throw new InvalidDataException("a feature is not finite");
    }
}
