namespace BidOrleans.Engine.Training;

/// <summary>Carries out one fit, from the store and back to it.</summary>
internal sealed class FitRunner(Surroundings silo)
{
    /// <summary>Those late wins whose bids are not among the outcomes, which already stand as wins.</summary>
    public static List<NumberedOutcome> NotAmong(List<NumberedOutcome> outcomes, List<NumberedOutcome> lateWins)
    {
        if (lateWins.Count == 0)
            return lateWins;
        var bids = outcomes.Select(outcome => outcome.Record.Issued.BidId).ToHashSet();
        return lateWins.FindAll(win => !bids.Contains(win.Record.Issued.BidId));
    }

    /// <summary>
    /// A store that fails, or a model from a newer release, throws, and the fit is tried again. Any other failure is
    /// reported, and the episode is passed over.
    /// </summary>
    public async Task<FitReport> RunAsync(string campaign, FitOrder order)
    {
        var files = new ModelFiles(silo, campaign, order.Campaign.Incarnation);
        var reader = new ObservationReader(silo.Store, files.Folder, silo.Peers.ModelOwner(campaign));
        if (order.Campaign.Settings.Market is { } market)
            return await MarketFeed.RunAsync(campaign, order, reader, silo.Peers.Market(market));

        var started = silo.Time.GetTimestamp();
        FitReport report;
        silo.Metrics.RunningFits.Add(1);
        try
        {
            report = await FitAsync(order, files, reader);
            silo.Logger.Fitted(campaign, order.To, report.Reason);
        }
        catch (Exception failure) when (failure is not StoreException)
        {
            silo.Logger.FitFailed(failure, campaign);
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
            silo.Metrics.RunningFits.Add(-1);
        }

        silo.Metrics.FitTime.Record(
            silo.Time.GetElapsedTime(started).TotalSeconds,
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

    private static async Task<FitReport> SaveAsync(FitOrder order, FitResult result, ModelFiles files)
    {
        var snapshot = result.Snapshot is null ? null : ModelCodec.Encode(result.Snapshot);
        var checkpoint = result.Checkpoint is null ? null : ModelCodec.Encode(result.Checkpoint);
        var snapshotFile = snapshot is null ? null : files.WriteAsync(order.To, "snapshot", snapshot);
        var checkpointFile = checkpoint is null ? null : files.WriteAsync(order.To, "checkpoint", checkpoint);
        return new(
            order,
            Snapshot: snapshotFile is null ? null : await snapshotFile,
            result.Snapshot?.Description,
            Checkpoint: checkpointFile is null ? null : await checkpointFile,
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

    private async Task<FitReport> FitAsync(FitOrder order, ModelFiles files, ObservationReader reader)
    {
        var policy = order.Campaign.Settings.CreatePolicy();
        var serving = await LoadAsync(files, order.Campaign.Model?.File, ModelCodec.DecodeSnapshot) ?? policy.Warmup;
        var checkpoint = await LoadAsync(files, order.Checkpoint, ModelCodec.DecodeCheckpoint);
        var lateWins = await reader.ReadLateWinsAsync(order);
        var isRevised = order.IsRepair || lateWins.Count > 0;

        // A fit that starts again finds the late wins among its outcomes. One that goes on learns them as new ones.
        var rereads = policy.RereadsOutcomes(checkpoint, order.To - order.Fitted, isRevised);
        var outcomes = ObservationReader.InOrderOfBids(
            await reader.ReadAsync(order, rereads ? order.Whole : order.Recent),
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
        return await SaveAsync(order, result, files) with
        {
            Features = FeatureUses.Of(input, result.Snapshot),
            Prices = order.Prices.With(input.Observations.Span[^input.Fresh..]),
        };
    }

    /// <summary>
    /// A model that is missing or damaged is no reason to stop: the other of the two, or the log, has most of what it
    /// knew.
    /// </summary>
    private async Task<T?> LoadAsync<T>(ModelFiles files, string? file, Func<byte[], T?> decode)
        where T : class
    {
        try
        {
            return await files.ReadAsync(file) is { } bytes ? decode(bytes) : null;
        }
        catch (InvalidDataException damage)
        {
            silo.Logger.Warned(files.Folder, damage.Message);
            return null;
        }
    }
}
