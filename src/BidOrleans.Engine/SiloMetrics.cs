using System.Diagnostics.Metrics;

namespace BidOrleans.Engine;

/// <summary>A silo's instruments. No label holds a campaign's id, or any user's text but a currency's code.</summary>
internal sealed class SiloMetrics
{
    private readonly MoneyCounter spend;
    private readonly MoneyCounter surplus;

    public SiloMetrics(IMeterFactory meters)
    {
        Meter = meters.Create("BidOrleans.Silo");
        Bids = Meter.CreateCounter<long>("bidorleans.silo.bids", description: "Bids made by this silo.");
        Commits = Meter.CreateCounter<long>("bidorleans.silo.commits", description: "Appends to observation logs.");
        Records = Meter.CreateCounter<long>(
            "bidorleans.silo.records",
            description: "Outcomes and silent bids in those appends."
        );
        UnbelievedPrices = Meter.CreateCounter<long>(
            "bidorleans.unbelieved_prices",
            description: "Notices whose price paid could not be read, or cannot be true."
        );
        UnrecordedBids = Meter.CreateCounter<long>(
            "bidorleans.silo.unrecorded_bids",
            description: "Bids that were left out of the sample that fits read, because its queue was full."
        );
        spend = new(Meter, "bidorleans.spend", "The cost of live wins");
        surplus = new(Meter, "bidorleans.surplus", "The value of live wins less their cost");
        SilentLosses = Meter.CreateCounter<long>(
            "bidorleans.silent_losses",
            description: "Bids that became losses because no notice came."
        );
        Warnings = Meter.CreateUpDownCounter<long>(
            "bidorleans.campaign.warnings",
            description: "Campaigns on this silo that have a warning, by its code."
        );
        RunningFits = Meter.CreateUpDownCounter<long>(
            "bidorleans.fit.running",
            description: "Fits under way on this silo."
        );
        FitTime = Meter.CreateHistogram<double>(
            "bidorleans.fit.duration",
            "s",
            "The time of a fit, by result: served, kept or failed.",
            advice: new() { HistogramBucketBoundaries = [0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30] }
        );
    }

    public Meter Meter { get; }

    public Counter<long> Bids { get; }

    public Counter<long> Commits { get; }

    public Counter<long> Records { get; }

    public Counter<long> UnbelievedPrices { get; }

    public Counter<long> UnrecordedBids { get; }

    public UpDownCounter<long> RunningFits { get; }

    public Histogram<double> FitTime { get; }

    public Counter<long> SilentLosses { get; }

    public UpDownCounter<long> Warnings { get; }

    public void Earned(in Totals before, in Totals after, string currency)
    {
        if (before.Purchases == after.Purchases)
            return;

        spend.Add((double)(after.Purchases.Spend - before.Purchases.Spend), currency);
        surplus.Add((double)(after.Purchases.Surplus - before.Purchases.Surplus), currency);
    }

    /// <summary>A sum that can fall, as two counters that cannot. Prometheus takes any fall for a restart.</summary>
    private sealed class MoneyCounter(Meter meter, string name, string meaning)
    {
        private readonly Counter<double> rises = meter.CreateCounter<double>(
            name,
            description: $"{meaning}, before deductions, by currency."
        );
        private readonly Counter<double> falls = meter.CreateCounter<double>(
            $"{name}.deducted",
            description: $"{meaning}: what has been deducted from it, by currency."
        );

        /// <summary>Both are always written, since a query that subtracts a missing series finds nothing.</summary>
        public void Add(double change, string currency)
        {
            var label = new KeyValuePair<string, object?>("currency", currency);
            rises.Add(Math.Max(0, change), label);
            falls.Add(Math.Max(0, -change), label);
        }
    }
}
