namespace BidOrleans.Engine.Status;

/// <summary>Carries what a campaign's status shows into the silo's metrics and log, whether or not anyone asks for it.</summary>
internal sealed class StatusMeter(string campaign, SiloMetrics metrics, TimeProvider clock, ILogger logger)
{
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(2);

    private HashSet<string> codes = [];
    private long? silentLosses;
    private long? observedAt;
    private bool isClosed;

    /// <summary>Reads the status in the background, unless it has just been read.</summary>
    public void ObserveSoon(Func<Task<CampaignStatus?>> read)
    {
        if (observedAt is { } at && clock.GetElapsedTime(at) < Period)
            return;
        observedAt = clock.GetTimestamp();
        ReadAsync().Forget();

        async Task ReadAsync() => Observe(await read());
    }

    /// <summary>Null is a campaign that is gone.</summary>
    public void Observe(CampaignStatus? status)
    {
        if (isClosed)
            return;
        HashSet<string> now = [.. status?.WarningCodes ?? []];
        foreach (var code in codes.Except(now))
            metrics.Warnings.Add(-1, new KeyValuePair<string, object?>("code", code));
        foreach (var code in now.Except(codes))
        {
            metrics.Warnings.Add(1, new KeyValuePair<string, object?>("code", code));
            logger.Warned(campaign, status!.Warnings[status.WarningCodes.ToList().IndexOf(code)]);
        }

        codes = now;
        if (status is not null)
            CountSilentLosses(status.SilentLosses);
    }

    /// <summary>The campaign is leaving this silo's memory.</summary>
    public void Close()
    {
        Observe(null);
        isClosed = true;
    }

    /// <summary>Those from before this activation were another's to count. A late win takes one back, which a counter cannot.</summary>
    public void CountSilentLosses(long total)
    {
        metrics.SilentLosses.Add(Math.Max(0, total - (silentLosses ?? total)));
        silentLosses = Math.Max(total, silentLosses ?? 0);
    }
}
