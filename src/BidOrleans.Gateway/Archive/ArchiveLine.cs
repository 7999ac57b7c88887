using System.Globalization;
using BidOrleans.Log;
using BidOrleans.Messages;

namespace BidOrleans.Gateway.Archive;

/// <summary>
/// A line of an export, which is JSON Lines: first the format and the campaign, then its log a batch at a time,
/// and last the number of batches, so that a file which was cut short is known.
/// </summary>
internal sealed record ArchiveLine
{
    public const string FormatName = "bidorleans-export";
    public const int FormatVersion = 2;

    public string? Format { get; init; }

    public int? Version { get; init; }

    public CampaignArchive? Campaign { get; init; }

    public ArchivedBatch? Batch { get; init; }

    public long? Batches { get; init; }
}

/// <summary>A <see cref="LogBatch"/>. Version 1 has only the positional fields.</summary>
internal sealed record ArchivedBatch(
    Totals Totals,
    long ExpiredBefore,
    ImportProgress Import,
    ArchivedRecord[] Observations
)
{
    public SilenceTotals Silence { get; init; }

    public SourceTotals Sources { get; init; }

    public Horizons Horizons { get; init; }

    public Waiting Waiting { get; init; }

    public BidCount[]? Counts { get; init; }

    /// <summary><see cref="KnownOutcome"/>s, as they lie in memory.</summary>
    public byte[]? Remembered { get; init; }

    /// <summary>In the last batch: the campaign's <see cref="Log.Books"/>.</summary>
    public byte[]? Books { get; init; }

    public static ArchivedBatch Of(LogBatch batch) =>
        new(batch.Totals, batch.ExpiredBefore, batch.Import, [.. batch.Records.Select(ArchivedRecord.Of)])
        {
            Silence = batch.Silence,
            Sources = batch.Sources,
            Horizons = batch.Horizons,
            Waiting = batch.Waiting,
            Counts = batch.Counts.Length == 0 ? null : batch.Counts,
            Remembered = batch.Remembered.Length == 0 ? null : KnownOutcome.ToBytes(batch.Remembered),
            Books = batch.Books.Length == 0 ? null : batch.Books,
        };

    public LogBatch ToBatch()
    {
        var records = Observations.Select(record =>
            record?.ToRecord() ?? throw new InvalidDataException("an observation is null")
        );
        return new(Totals, ExpiredBefore, Import, [.. records])
        {
            Silence = Silence,
            Sources = Sources,
            Horizons = Horizons,
            Waiting = Waiting,
            Counts = Counts ?? [],
            Remembered = KnownOutcome.FromBytes(Remembered),
            Books = Books is null ? [] : Log.Books.Decode(Books).Encode(),
        };
    }
}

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

    public static ArchivedRecord Of(LogRecord record) =>
        new(
            $"{record.BidId:x16}",
            record.Time,
            record.Kind,
            record.Auction.Value,
            record.Auction.Floor,
            record.Bid,
            Array.ConvertAll(record.Auction.Features.ToArray(), feature =>
                feature.IsNumeric
                    ? FormattableString.Invariant($"{feature.Key:x16}={feature.Number:R}")
                    : $"{feature.Key:x16}"
            )
        )
        {
            MinToWin = double.IsNaN(record.Price) ? null : record.Price,
            WinProbability = float.IsNaN(record.WinProbability) ? null : record.WinProbability,
            SpendPerPrice = record.SpendPerPrice == 1 ? null : record.SpendPerPrice,
            DroppedPrice = record.DroppedPrice ? true : null,
            Overrides = record.Overrides ? true : null,
            Deadlines = record.Deadlines == default ? null : record.Deadlines,
            Counted = record.IsCounted ? true : null,
            Sampled = record.IsSampled ? true : null,
            LateWin = record.IsLateWin ? true : null,
            TeachesNothing = record.TeachesNothing ? true : null,
            Placed = record.IsPlaced ? true : null,
            EarlierBid = record.EarlierBid,
            Before = record.Before,
        };

    public LogRecord ToRecord()
    {
        var auction = new Auction(Value, Floor, Array.ConvertAll(Features, ParseFeature));
        auction.Validate();
        if (
            !Array.TrueForAll([Bid, MinToWin ?? 0, SpendPerPrice ?? 1], Limits.IsPrice)
            || WinProbability is < 0 or > 1
            || Time is < 0 or > 1L << 48
            || Deadlines?.ExpiresAt - Time is < 0 or > uint.MaxValue
            || Deadlines?.LossAt - Time > uint.MaxValue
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
            IsCounted = Counted == true,
            IsSampled = Sampled == true,
            IsLateWin = LateWin == true,
            TeachesNothing = TeachesNothing == true,
            IsPlaced = Placed == true,
            EarlierBid = EarlierBid,
            Before = Before,
        };
    }

    private static ulong Hex(string text) =>
        ulong.Parse(text, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture);

    private static Feature ParseFeature(string? text)
    {
        var parts = (text ?? "").Split('=');
        var (key, number) = (
            Hex(parts[0]),
            parts.Length > 1 ? double.Parse(parts[1], CultureInfo.InvariantCulture) : 1
        );
        return Math.Abs(number) <= Limits.MaxNumber
            ? new((uint)(key >> 32), (uint)key, number)
            : throw new InvalidDataException("a feature is not finite");
    }
}
