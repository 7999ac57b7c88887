namespace BidOrleans.Grains.Campaigns;

/// <summary>How a campaign's latest bids fared against their forecasts. Older ones fade.</summary>
internal sealed class RecentBids
{
    private const int Bins = 10;
    private const int Span = 40_000;

    private readonly (double Bids, double Predicted, double Wins)[] bins = new (double, double, double)[Bins];
    private int sinceFade;

    /// <summary>How many wins have come since the last sign of a loss.</summary>
    public long WinsInARow { get; private set; }

    public void Add(in LogRecord record, OutcomeKind? before)
    {
        if (record.Time > 0)
            WinsInARow = record.Kind == OutcomeKind.Win ? WinsInARow + 1 : 0;
        if (!(record.WinProbability >= 0))
            return;
        var counted =
            (record.Kind == OutcomeKind.OtherLoss ? 0 : 1) - (before is null or OutcomeKind.OtherLoss ? 0 : 1);
        ref var bin = ref bins[Math.Min(Bins - 1, (int)(record.WinProbability * Bins))];
        bin = (
            bin.Bids + counted,
            bin.Predicted + (counted * record.WinProbability),
            bin.Wins + (record.Kind == OutcomeKind.Win ? 1 : 0)
        );
        if (++sinceFade < Span / 2)
            return;
        sinceFade = 0;
        foreach (ref var faded in bins.AsSpan())
            faded = (faded.Bids / 2, faded.Predicted / 2, faded.Wins / 2);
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
}
