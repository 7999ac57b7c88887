using BidOrleans.Grains.Campaigns;

namespace BidOrleans.Grains.Training;

/// <summary>Carries out one fit, from the store and back to it. It blocks, so it belongs on <see cref="FitThreads"/>.</summary>
internal sealed class FitRunner(
    IStore store,
    IGrainFactory grains,
    SiloMetrics metrics,
    TimeProvider clock,
    ILogger<FitRunner> logger
)
{
    /// <summary>Those late wins whose bids are not among the outcomes, which already stand as wins.</summary>
    public static List<NumberedOutcome> NotAmong(List<NumberedOutcome> outcomes, List<NumberedOutcome> lateWins)
    {
        if (lateWins.Count == 0)
            return lateWins;
        var bids = outcomes.Select(outcome => outcome.Record.BidId).ToHashSet();
        return lateWins.FindAll(win => !bids.Contains(win.Record.BidId));
    }

    /// <summary>
    /// A store that fails, or a model from a newer release, throws, and the fit is tried again. Any other failure is
    /// reported, and the episode is passed over.
    /// </summary>
    public FitReport Run(string campaign, FitOrder order)
    {
        var files = new CampaignFiles(store, campaign, order.Campaign.Incarnation);
        var reader = new ObservationReader(store, files.Folder, grains.GetGrain<ICampaignGrain>(campaign));
        if (order.Campaign.Settings.Market is { } market)
            return MarketFeed.Run(campaign, order, reader, grains.GetGrain<ICampaignGrain>(MarketKey.Of(market)));

        var started = clock.GetTimestamp();
        FitReport report;
        metrics.RunningFits.Add(1);
        try
        {
            report = Fit(order, files, reader);
            logger.Fitted(campaign, order.To, report.Reason);
        }
        catch (Exception failure) when (failure is not (StoreException or NotSupportedException))
        {
            logger.FitFailed(failure, campaign);
            report = new(
                order,
                Snapshot: null,
                Description: null,
                Checkpoint: null,
                $"The fit failed: {failure.Message}",
                Failed: true
            );
        }
        finally
        {
            metrics.RunningFits.Add(-1);
        }

        metrics.FitTime.Record(
            clock.GetElapsedTime(started).TotalSeconds,
            new KeyValuePair<string, object?>("result", ResultOf(report))
        );
        return report;
    }

    private static string ResultOf(FitReport report)
    {
        if (report.Failed)
            return "failed";
        return report.Snapshot is null ? "kept" : "served";
    }

    private static FitWindow ToWindow(List<NumberedOutcome> outcomes, List<NumberedOutcome> lateWins, long end)
    {
        var window = new FitWindow(outcomes.Count + lateWins.Count);
        foreach (var outcome in outcomes.Where(outcome => outcome.Teaches))
            window.Add(outcome.Number, outcome.Record.ToObservation());
        foreach (var (i, win) in lateWins.Index())
            window.Add(end + i, win.Record.ToObservation());
        return window;
    }

    private static FitReport Save(FitOrder order, FitResult result, CampaignFiles files)
    {
        var snapshot = result.Snapshot is null ? null : ModelCodec.Encode(result.Snapshot);
        var checkpoint = result.Checkpoint is null ? null : ModelCodec.Encode(result.Checkpoint);
        var snapshotFile = snapshot is null ? null : files.WriteAsync(order.To, "snapshot", snapshot);
        var checkpointFile = checkpoint is null ? null : files.WriteAsync(order.To, "checkpoint", checkpoint);
        return new(
            order,
            Snapshot: snapshotFile?.GetAwaiter().GetResult(),
            result.Snapshot?.Description,
            Checkpoint: checkpointFile?.GetAwaiter().GetResult(),
            Reason: order.IsRepair && snapshot is not null
                ? $"Replaced a damaged model. {result.Reason}"
                : result.Reason,
            Failed: false
        )
        {
            Warnings = result.Warnings,
            Fallbacks = result
                .Fallbacks?.Select(fallback => new BuyerWarning(fallback.Member, fallback.Message))
                .ToArray(),
            FreshFor = result.FreshFor,
            Bytes = (snapshot?.LongLength ?? 0) + (checkpoint?.LongLength ?? 0),
        };
    }

    private FitReport Fit(FitOrder order, CampaignFiles files, ObservationReader reader)
    {
        var policy = order.Campaign.Settings.CreatePolicy();
        var serving = Load(files, order.Campaign.Model?.File, ModelCodec.DecodeSnapshot) ?? policy.Warmup;
        var checkpoint = Load(files, order.Checkpoint, ModelCodec.DecodeCheckpoint);
        var lateWins = reader.ReadLateWins(order);
        var isRevised = order.IsRepair || lateWins.Count > 0;

        // A fit that starts again finds the late wins among its outcomes. One that goes on learns them as new ones.
        var rereads = policy.RereadsOutcomes(checkpoint, order.To - order.Fitted, isRevised);
        var outcomes = ObservationReader.InOrderOfBids(
            reader.Read(rereads ? order.Whole : order.Recent, order.To),
            order.Fitted
        );
        var window = ToWindow(outcomes, rereads ? [] : NotAmong(outcomes, lateWins), order.To);

        // An episode that has been freed in part cannot be fitted again.
        var canRevise =
            checkpoint is not null
            || policy.RefitsByTime
            || outcomes is [var first, ..] && first.Number <= order.Whole.Ordinal;
        var input = window.ToInput(order.Fitted, serving, checkpoint) with { IsRevised = isRevised && canRevise };
        var result = policy.Fit(input);
        return Save(order, result, files) with { Features = FeatureUses.Of(input, result.Snapshot) };
    }

    /// <summary>A model that is missing or damaged is no reason to stop: the other of the two, or the log, has most of what it knew.</summary>
    private T? Load<T>(CampaignFiles files, string? file, Func<byte[], T?> decode)
        where T : class
    {
        try
        {
            return files.ReadAsync(file).GetAwaiter().GetResult() is { } bytes ? decode(bytes) : null;
        }
        catch (InvalidDataException damage)
        {
            logger.Warned(files.Folder, damage.Message);
            return null;
        }
    }
}
