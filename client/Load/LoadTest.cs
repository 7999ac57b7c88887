namespace BidOrleans.Cli.Load;

/// <summary>Trains a campaign, measures, and cleans up. With a baseline, the two take short turns, so that a machine's drift falls on both.</summary>
internal sealed class LoadTest(
    LoadTarget target,
    Traffic traffic,
    Pace pace,
    TimeSpan duration,
    CancellationToken cancellation
)
{
    private const int Batch = 1000;
    private const int MaxTickets = 1_000_000;
    private static readonly TimeSpan Turn = TimeSpan.FromSeconds(1);

    private readonly List<string> campaigns = [];

    public async Task<List<LoadResult>> RunAsync(bool outcomes, string? baseline)
    {
        try
        {
            await Console.Error.WriteLineAsync($"Training on {traffic.Rows.Length:N0} auctions...");
            var campaign = await TrainAsync();
            Task Bid(long call, bool empty) => target.BidAsync(campaign, (int)(call % traffic.Rows.Length), empty);
            if (outcomes)
                return [await ReportAsync(campaign)];
            var meters = new List<(LatencyRecorder LatencyRecorder, string? FitsOf)>
            {
                (
                    new(baseline == "no-fits" ? "bids while fits run" : "bids", pace, call => Bid(call, false)),
                    baseline == "no-fits" ? await TrainAsync() : null
                ),
            };
            if (baseline is not null)
            {
                await Bid(0, baseline == "empty");
                meters.Add(
                    (
                        new(baseline == "empty" ? "empty calls" : "bids", pace, call => Bid(call, baseline == "empty")),
                        null
                    )
                );
            }

            await Console.Error.WriteLineAsync("Measuring...");
            await TakeTurnsAsync(meters, duration < 4 * Turn ? duration : 4 * Turn);
            meters.ForEach(pair => pair.LatencyRecorder.Reset());
            await TakeTurnsAsync(meters, duration);
            return meters.ConvertAll(pair => pair.LatencyRecorder.Result());
        }
        finally
        {
            await Task.WhenAll(campaigns.Select(target.DeleteAsync))
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task TakeTurnsAsync(List<(LatencyRecorder LatencyRecorder, string? FitsOf)> meters, TimeSpan total)
    {
        var rounds = meters.Count == 1 ? 1 : (int)Math.Ceiling(total / Turn);
        for (var round = 0; round < rounds; round++)
        {
            foreach (var (meter, fitsOf) in meters)
            {
                var turn = meter.RunAsync(total / rounds, cancellation);
                for (
                    var first = 0;
                    fitsOf is not null && !turn.IsCompleted;
                    first = (first + Batch) % traffic.Rows.Length
                )
                {
                    await TeachAsync(fitsOf, first, Batch / 2);
                }

                await turn;
            }
        }
    }

    private async Task<LoadResult> ReportAsync(string campaign)
    {
        var wanted = (int)
            Math.Min(MaxTickets, (pace.Callers is null ? pace.Rate : 100_000) * ((duration + Turn).TotalSeconds + 1));
        var outcomes = new List<Outcome>();
        for (var first = 0; outcomes.Count < wanted; first = (first + Batch) % traffic.Rows.Length)
            outcomes.AddRange(await PlayAsync(campaign, first, Batch));
        var meter = new LatencyRecorder("outcomes", pace, Report, outcomes.Count);
        await Console.Error.WriteLineAsync("Measuring...");
        await meter.RunAsync(Turn, cancellation);
        meter.Reset();
        await meter.RunAsync(duration, cancellation);
        return meter.Result();

        async Task Report(long call)
        {
            if (await target.ReportAsync(campaign, [outcomes[(int)call]]) is { Rejected: [var rejection] })
                throw new InvalidOperationException($"an outcome was rejected: {rejection.Reason}");
        }
    }

    private async Task<string> TrainAsync()
    {
        var campaign = $"load-{Guid.NewGuid():N}";
        await target.CreateAsync(campaign);
        campaigns.Add(campaign);
        for (
            var (first, count) = (0, Batch);
            first < traffic.Rows.Length;
            (first, count) = (first + count, first + count)
        )
        {
            await TeachAsync(campaign, first, count);
        }

        return campaign;
    }

    /// <summary>Bids, reports, and waits for the fit that this brings.</summary>
    private async Task TeachAsync(string campaign, int first, int count)
    {
        for (var at = first; at < Math.Min(first + count, traffic.Rows.Length); at += Batch)
            await target.ReportAsync(campaign, await PlayAsync(campaign, at, Math.Min(Batch, count)));
        var giveUp = Environment.TickCount64 + 120_000;
        while (await target.ShowAsync(campaign) is var status && status.Outcomes >= status.NextFitAt)
        {
            await (
                Environment.TickCount64 < giveUp
                    ? Task.Delay(20, cancellation)
                    : throw new TimeoutException("The campaign was not fitted within two minutes.")
            );
        }
    }

    private async Task<Outcome[]> PlayAsync(string campaign, int first, int count)
    {
        cancellation.ThrowIfCancellationRequested();
        var range = first..Math.Min(first + count, traffic.Rows.Length);
        return
        [
            .. (await target.BidManyAsync(campaign, range)).Zip(traffic.Rows[range], (bid, row) =>
                new Outcome(bid.Ticket!, bid.Bid >= row.PriceToBeat, row.PriceToBeat)
            ),
        ];
    }
}
