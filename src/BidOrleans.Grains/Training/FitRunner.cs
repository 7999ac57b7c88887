using BidOrleans.Grains.Campaigns;

namespace BidOrleans.Grains.Training;

/// <summary>Carries out one fit, from the store and back to it. It blocks, so it belongs on <see cref="FitThreads"/>.</summary>
internal sealed class FitRunner(IStore store, SiloMetrics metrics, TimeProvider clock, ILogger<FitRunner> logger)
{
    /// <summary>A store that fails, or a model from a newer release, throws, and the fit is tried again. Any other failure is reported, and the episode is passed over.</summary>
    public FitReport Run(string campaign, FitOrder order)
    {
        var (files, started) = (new CampaignFiles(store, campaign, order.Campaign.Incarnation), clock.GetTimestamp());
        FitReport report;
        metrics.RunningFits.Add(1);
        try
        {
            var policy = order.Campaign.Settings.CreatePolicy();
            var serving = Load(files, order.Campaign.Model?.File, ModelCodec.DecodeSnapshot) ?? policy.Warmup;
            var checkpoint = Load(files, order.Checkpoint, ModelCodec.DecodeCheckpoint);
            var from = policy.RereadsOutcomes(checkpoint, order.To - order.Fitted) ? order.Whole : order.Recent;
            var window = ObservationReader.Read(
                store.ReadAsync(files.Folder, from.Position).ToBlockingEnumerable(),
                from.Ordinal,
                order.To
            );
            var result = policy.Fit(window.ToInput(order.Fitted, serving, checkpoint));
            var snapshotFile = result.Snapshot is null
                ? null
                : files.WriteAsync(order.To, "snapshot", ModelCodec.Encode(result.Snapshot));
            var checkpointFile = result.Checkpoint is null
                ? null
                : files.WriteAsync(order.To, "checkpoint", ModelCodec.Encode(result.Checkpoint));
            report = new(
                order,
                snapshotFile?.GetAwaiter().GetResult(),
                result.Snapshot?.Description,
                checkpointFile?.GetAwaiter().GetResult(),
                result.Reason,
                false
            )
            {
                Warnings = result.Warnings,
            };
            logger.Fitted(campaign, order.To, result.Reason);
        }
        catch (Exception failure) when (failure is not (StoreException or NotSupportedException))
        {
            logger.FitFailed(failure, campaign);
            report = new(order, null, null, null, $"The fit failed: {failure.Message}", true);
        }
        finally
        {
            metrics.RunningFits.Add(-1);
        }

        metrics.FitTime.Record(
            clock.GetElapsedTime(started).TotalSeconds,
            new KeyValuePair<string, object?>(
                "result",
                report.Failed ? "failed"
                    : report.Snapshot is null ? "kept"
                    : "served"
            )
        );
        return report;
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
