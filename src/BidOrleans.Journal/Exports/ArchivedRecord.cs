using System.Globalization;
using BidOrleans.Journal;

namespace BidOrleans.Archives;

/// <summary>
/// A <see cref="LogRecord"/>. A feature is its hashes in hexadecimal and, for a number, '=' and the number.
/// </summary>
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

    /// <summary>The <see cref="ExchangeNumber"/>.</summary>
    public byte? Exchange { get; init; }

    public Charge? Charge { get; init; }
    public bool? AwaitsBill { get; init; }

    public static ArchivedRecord Of(LogRecord record) =>
        new(
            BidId: $"{record.Issued.BidId:x16}",
            record.Issued.Time,
            Outcome: record.Kind,
            record.Issued.Auction.Value,
            record.Issued.Auction.Floor,
            record.Bid,
            Features: Array.ConvertAll(record.Issued.Auction.Features.ToArray(), TextOf)
        )
        {
            MinToWin = double.IsNaN(record.Heard.MinToWin) ? null : record.Heard.MinToWin,
            WinProbability = float.IsNaN(record.Issued.WinProbability) ? null : record.Issued.WinProbability,
            SpendPerPrice = record.Issued.SpendPerPrice == 1 ? null : record.Issued.SpendPerPrice,
            DroppedPrice = record.Heard.IsContradicted ? true : null,
            Overrides = record.Revision.Overrides ? true : null,
            Deadlines = record.Issued.Deadlines == default ? null : record.Issued.Deadlines,
            Counted = record.Issued.IsSilenceTracked ? true : null,
            Sampled = record.Issued.IsSampled ? true : null,
            LateWin = record.Revision.IsLateWin ? true : null,
            TeachesNothing = record.Issued.TeachesNothing ? true : null,
            Placed = record.IsPlaced ? true : null,
            EarlierBid = record.Revision.EarlierBid,
            Before = record.Revision.Before,
            Charge = record.Heard.Charge == default ? null : record.Heard.Charge,
            AwaitsBill = record.Heard.AwaitsBill ? true : null,
            Exchange = record.Issued.Exchange == 0 ? null : record.Issued.Exchange,
            Pick = record.Issued.Pick == Learning.Pick.None ? null : record.Issued.Pick.Code,
            Multiplier = record.Issued.Multiplier == Half.One ? null : (double)record.Issued.Multiplier,
        };

    public LogRecord ToRecord()
    {
        var auction = new Auction(Value, Floor, Array.ConvertAll(Features, ParseFeature));
        auction.Validate();
        const long LatestTime = 1L << 48;
        var arePricesSound = Array.TrueForAll(
            [Bid, MinToWin ?? 0, SpendPerPrice ?? 1, Charge?.Price ?? 0],
            Limits.IsPrice
        );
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

        var issued = new IssuedBid(Hex(BidId), Time, auction, Bid, WinProbability ?? float.NaN, SpendPerPrice ?? 1)
        {
            Deadlines = Deadlines ?? default,
            IsSilenceTracked = Counted == true,
            IsSampled = Sampled == true,
            TeachesNothing = TeachesNothing == true,
            Pick = new(Pick ?? 0),
            Exchange = (byte)((Exchange ?? 0) & ExchangeNumber.Greatest),
            Multiplier = Observation.ToMultiplier(Multiplier ?? 1),
        };
        return new(issued)
        {
            Heard = new(Outcome, MinToWin ?? double.NaN, Placed == true ? Bid : null, DroppedPrice == true)
            {
                Charge = Charge ?? default,
                AwaitsBill = AwaitsBill == true,
            },
            Revision = new()
            {
                Overrides = Overrides == true,
                IsLateWin = LateWin == true,
                EarlierBid = EarlierBid,
                Before = Before,
            },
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
