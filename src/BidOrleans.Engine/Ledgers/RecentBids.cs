using ProtoBuf;

namespace BidOrleans.Engine.Ledgers;

/// <summary>How a campaign's latest bids fared against their forecasts. Older ones fade.</summary>
[ProtoContract]
internal sealed class RecentBids
{
    private const int Bins = 10;
    private const int HalfLife = 20_000;

    [ProtoMember(1)]
    private readonly Bin[] bins = new Bin[Bins];

    [ProtoMember(2)]
    private int sinceFade;

    public void Add(in LogRecord record)
    {
        var isOutsideSample = record.Issued.IsSilenceTracked
            ? !record.Issued.IsSampled
            : record is { Revision.Overrides: true, Revision.Before: null };
        if (
            !(record.Issued.WinProbability >= 0)
            || isOutsideSample
            || record.Issued.TeachesNothing
            || record.Revision.Before == record.Kind
        )
        {
            return;
        }

        // A bid is in its bin unless it lost for another reason than price.
        var wasIn = record.Revision.Overrides && record.Revision.Before != OutcomeKind.OtherLoss;
        var change = (record.Kind == OutcomeKind.OtherLoss ? 0 : 1) - (wasIn ? 1 : 0);
        ref var bin = ref bins[Math.Min(Bins - 1, (int)(record.Issued.WinProbability * Bins))];
        bin = new(
            bin.Bids + change,
            bin.Predicted + (change * record.Issued.WinProbability),
            bin.Wins + (record.Kind == OutcomeKind.Win ? 1 : 0)
        );
        if (++sinceFade < HalfLife)
            return;
        sinceFade = 0;
        foreach (ref var faded in bins.AsSpan())
            faded = new(faded.Bids / 2, faded.Predicted / 2, faded.Wins / 2);
    }

    public CalibrationBin[] Calibration() =>
        [
            .. bins.Where(bin => bin.Bids >= 1)
                .Select(bin => new CalibrationBin(
                    bin.Predicted / bin.Bids,
                    Math.Min(1, bin.Wins / bin.Bids),
                    bin.Bids
                )),
        ];

    [ProtoContract]
    private readonly record struct Bin(
        [property: ProtoMember(1)] double Bids,
        [property: ProtoMember(2)] double Predicted,
        [property: ProtoMember(3)] double Wins
    );
}
