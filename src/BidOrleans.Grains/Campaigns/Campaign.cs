namespace BidOrleans.Grains.Campaigns;

/// <summary>What a campaign's stored state and its ledger say together, at one moment.</summary>
internal readonly record struct Campaign(
    string Id,
    CampaignState State,
    Ledger Ledger,
    Policy Policy,
    DateTimeOffset Now
)
{
    /// <summary>This many wins with no loss between them is no longer luck.</summary>
    private const int SuspectWins = 50;

    public const string OnlyWins =
        "Only wins are being reported, so the campaign believes that any bid wins and will bid ever lower. Report losses too, or set lossAfterSeconds.";

    public bool HearsOnlyWins => State.Settings.LossAfterSeconds is null && Ledger.Recent.WinsInARow >= SuspectWins;

    public bool IsEpisodeOver => Ledger.Totals.Outcomes >= Policy.EpisodeEnd(State.Fitted);

    /// <summary>Whether time alone will bring a fit: there has been one, and there is something new.</summary>
    public bool IsRefittedByTime => Policy.RefitsByTime && State.Fitted > 0 && Ledger.Totals.Outcomes > State.Fitted;

    /// <summary>Bids made since this Unix millisecond may still get their notice.</summary>
    private long WaitingSince =>
        State.Settings.LossAfterSeconds is { } seconds
            ? Now.AddSeconds(-seconds).ToUnixTimeMilliseconds()
            : long.MaxValue;

    /// <summary>A fit reads only the outcomes whose time for a notice has passed, so that quick wins do not get ahead of slow losses.</summary>
    public TrainingPlan Plan(TimeSpan refitAfter)
    {
        var outcomes = Ledger.Totals.Outcomes;
        var untilStale = State.FittedAt + refitAfter - Now;
        var needed =
            IsRefittedByTime && untilStale <= TimeSpan.Zero ? State.Fitted + 1 : Policy.EpisodeEnd(State.Fitted);
        if (outcomes < needed)
            return new(null, IsRefittedByTime ? untilStale : null);
        var settled = Ledger.Index.OutcomesUpTo(WaitingSince);
        if (settled < needed)
            return new(null, TimeSpan.FromMilliseconds(Ledger.Index.NewestBidUpTo(needed - 1) - WaitingSince));
        var (from, to) = Policy.FitRange(State.Fitted, settled);
        return new(
            new(
                State.ToView(),
                State.Checkpoint,
                State.Fitted,
                to,
                Ledger.Index.PlaceOf(from),
                Ledger.Index.PlaceOf(Math.Max(from, State.Fitted))
            ),
            null
        );
    }

    /// <summary>The stored state must first know of every import that the freed batches record.</summary>
    public Task TrimAsync() => Ledger.TrimAsync(Policy.RetainFrom(State.Fitted));

    public CampaignState After(FitReport report) =>
        State with
        {
            Model = report is { Snapshot: { } file, Description: { } description }
                ? new((State.Model?.Version ?? 0) + 1, file, description, Now)
                : State.Model,
            Checkpoint = report.Checkpoint,
            Fitted = report.Order.To,
            FittedAt = Now,
            LastFit = report.Reason,
            LastFitFailed = report.Failed,
            FitWarnings = report.Warnings ?? State.FitWarnings,
            FailedFits = State.FailedFits + (report.Failed ? 1 : 0),
            History = History(),
            Imports = Ledger.Imports,
        };

    /// <summary>The stored points and one for now. When there are too many, the one that adds least to the picture goes.</summary>
    public HistoryPoint[] History()
    {
        var totals = Ledger.Totals;
        List<HistoryPoint> points =
        [
            .. State.History,
            new(Now, totals.Outcomes, totals.Wins, totals.Spend, totals.Surplus),
        ];
        if (points.Count > CampaignState.MaxHistory)
        {
            points.RemoveAt(
                Enumerable.Range(1, points.Count - 2).MinBy(k => points[k + 1].Outcomes - points[k - 1].Outcomes)
            );
        }

        return [.. points];
    }

    public CampaignStatus Describe()
    {
        var totals = Ledger.Totals;
        var pending = totals.Silent > 0 ? Ledger.Memory.CountSilentSince(WaitingSince) : 0;
        return new()
        {
            Id = Id,
            Settings = State.Settings,
            Paused = State.Paused,
            ModelVersion = State.Model?.Version ?? 0,
            Model = State.Model?.Description ?? Policy.Warmup.Description,
            ModelPublishedAt = State.Model?.PublishedAt,
            LastFit = State.LastFit,
            FailedFits = State.FailedFits,
            FittedOutcomes = State.Fitted,
            NextFitAt = Policy.EpisodeEnd(State.Fitted),
            Outcomes = totals.Outcomes - pending,
            Wins = totals.Wins,
            Spend = totals.Spend,
            Surplus = totals.Surplus,
            SilentLosses = totals.Silent - pending,
            Pending = pending,
            OtherLosses = totals.OtherLosses,
            DroppedPrices = totals.DroppedPrices,
            Warnings = Warnings().ToArray(),
        };
    }

    private IEnumerable<string> Warnings()
    {
        if (HearsOnlyWins)
            yield return OnlyWins;
        if (State is { LastFitFailed: true, LastFit: { } failure })
            yield return failure;
        foreach (var warning in State.FitWarnings)
            yield return warning;

        // The default policy judges prices itself, names the cause, and knows when they have mended.
        if (
            State.Settings.Policy != Policies.Default
            && Ledger.Totals.DroppedPrices > 10 + (Ledger.Totals.Outcomes / 50)
        )
        {
            yield return $"{Ledger.Totals.DroppedPrices:N0} reported prices contradicted their outcome. Check their currency and unit.";
        }

        if (Ledger.Memory.ExpiredEarly)
            yield return $"Tickets expire after about {(Now.ToUnixTimeMilliseconds() - Ledger.Memory.ExpiredBefore) / 1000:N0} s, before the feedback window ends, because the silo's MaxRememberedBids is reached.";
    }
}
