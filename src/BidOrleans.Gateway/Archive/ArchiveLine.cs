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

internal sealed record ArchivedBatch(
    Totals Totals,
    long ExpiredBefore,
    ImportProgress Import,
    ArchivedRecord[] Observations
)
{
    public static ArchivedBatch Of(LogBatch batch) =>
        new(batch.Totals, batch.ExpiredBefore, batch.Import, [.. batch.Records.Select(ArchivedRecord.Of)]);

    public LogBatch ToBatch() =>
        new(
            Totals,
            ExpiredBefore,
            Import,
            [
                .. Observations.Select(record =>
                    record?.ToRecord() ?? throw new InvalidDataException("an observation is null")
                ),
            ]
        );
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
        };

    public LogRecord ToRecord()
    {
        var auction = new Auction(Value, Floor, Array.ConvertAll(Features, ParseFeature));
        auction.Validate();
        if (
            !Array.TrueForAll([Bid, MinToWin ?? 0, SpendPerPrice ?? 1], Limits.IsPrice)
            || WinProbability is < 0 or > 1
            || Time is < 0 or > 1L << 48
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
