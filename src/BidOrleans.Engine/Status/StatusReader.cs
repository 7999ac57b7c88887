namespace BidOrleans.Engine.Status;

/// <summary>Says where a campaign stands.</summary>
internal sealed class StatusReader(
    CampaignStore campaign,
    FigureReader books,
    ChannelKeeper channels,
    BillCloser bills,
    TrainerAlarm alarm,
    StatusMeter meter,
    Surroundings silo
)
{
    private readonly ModelReader models = new(campaign, silo);
    private TrafficMonitor? monitor;

    private TrafficMonitor Traffic =>
        monitor?.Incarnation == campaign.State.Incarnation
            ? monitor
            : monitor = new(silo.Time, campaign.State.Incarnation);

    public async Task<CampaignStatus?> DescribeAsync()
    {
        var status = await ReadAsync(isBrief: false, books.Read);
        if (status is not null)
            meter.Observe(status);

        // After a restore, or the loss of its reminder, this is how a trainer hears of work.
        if (campaign.LoadedLedger is { } ledger)
            alarm.Check(ledger.State);
        return status;
    }

    /// <summary>A ledger that is not in memory is not loaded, if its last batch can stand in.</summary>
    public Task<CampaignStatus?> SummarizeAsync() => ReadAsync(isBrief: true, books.Read);

    public async Task<CampaignHistory> HistoryAsync()
    {
        var ledger = bills.Preview(await campaign.ReadLedgerAsync());
        var points = TotalsHistory.Extend(campaign.State.History, models.Count(ledger), silo.Clock.UtcNow);
        return new(points, ledger.Recent.Calibration()) { Budget = books.BudgetHistory(ledger) };
    }

    public async Task NoteAsync(TrafficTally traffic)
    {
        var ledger = await campaign.ReadLedgerAsync();

        Traffic.Add(traffic);
        meter.CountSilentLosses(models.Count(ledger).SilentLosses);
    }

    /// <inheritdoc cref="ICampaignCalls.ObserveAsync"/>
    public async Task ObserveAsync() => meter.Observe(await ReadAsync(isBrief: true, books.ReadBudget));

    public async Task<CampaignDays> DaysAsync(DateOnly from, DateOnly to)
    {
        var ledger = bills.Preview(await campaign.ReadLedgerAsync());
        return DayReport.Of(ledger.Books.Accounts.Days, campaign.State, PriceUnitOf(ledger.Last), from, to);
    }

    /// <summary>
    /// A model knows its features by their hashes, so only those that this campaign has sent get a name.
    /// </summary>
    private static LearnedFeature[] FeaturesOf(ModelStatus model, CampaignState state) =>
        [
            .. model
                .Features.OrderByDescending(use => use.Importance)
                .Select(use => new LearnedFeature
                {
                    Name = FeatureMismatch.NameOf(use.Field, state.FeatureNames),
                    Kind = FeatureMismatch.KindOf(use.IsNumeric),
                    Share = use.Share,
                    Importance = use.Importance,
                    Field = use.Field,
                }),
        ];

    /// <summary>A member is shown none of its market's features that it has not sent itself.</summary>
    private static LearnedFeature[] ShownOf(LearnedFeature[] features, CampaignState state)
    {
        if (state.Settings.Market is null)
            return features;
        var sent = state.FeatureNames.Select(Feature.Hash).ToHashSet();
        return Array.FindAll(features, feature => sent.Contains(feature.Field));
    }

    /// <summary>A member's next fit is its next hand-over, unless the market's own is due already.</summary>
    private static ModelStatus WithMarket(ModelStatus own, ModelStatus market) =>
        market with
        {
            UntilFit = market.UntilFit <= 0 ? Math.Min(own.UntilFit, 0) : own.UntilFit,
            FitFailure = own.FitFailure ?? market.FitFailure,
        };

    private async Task<CampaignStatus?> ReadAsync(bool isBrief, Func<LedgerState?, Figures> figuresOf)
    {
        if (await campaign.ReadStateAsync() is not { } asked)
            return null;
        var market = asked.Settings.Market is { } name
            ? await silo.Peers.Market(name).DescribeModelAsync(campaign.Id)
            : null;
        var (counts, figures, damage) = await CountAsync(isBrief, figuresOf);
        var state = campaign.State;
        var own = models.Describe(counts, member: 0);
        var model = market is null ? own : WithMarket(own, market);
        var features = FeaturesOf(model, state);
        var status = Describe(state, counts, model) with
        {
            Budget = figures.Budget,
            Holdout = figures.Holdout,
            Return = (figures.Returns ?? counts.Purchases).Return,
            Features = ShownOf(features, state),
            Notices = !isBrief && channels.Notices is { } notices ? NoticeReport.Of(notices, state) : [],
        };
        return damage is null
            ? status.WithWarnings(
                new(state, counts, figures, model, features, Traffic, channels, silo.Keys, silo.Clock.Now)
            )
            : status.WithDamagedLog(damage);
    }

    private async Task<(LedgerSummary Counts, Figures Figures, string? Damage)> CountAsync(
        bool isBrief,
        Func<LedgerState?, Figures> figuresOf
    )
    {
        try
        {
            if (isBrief && campaign.LoadedLedger is null)
            {
                var last = await models.LastBatch.ReadAsync();
                if (books.AreStored(last.LogEnd))
                    return (models.Count(last), figuresOf(null), null);
            }

            var ledger = bills.Preview(await campaign.ReadLedgerAsync());
            return (models.Count(ledger), figuresOf(ledger), null);
        }
        catch (InvalidDataException damage)
        {
            // One damaged log must not hide a whole page of campaigns.
            return (models.Count(campaign.PartialLedger), new(), damage.Message);
        }
    }

    private string PriceUnitOf(LogBatch last) =>
        campaign.State.Settings.Cpm || last.Counters.CpmWins > 0 || Traffic.HasCpmBids ? "cpm" : "impression";

    private CampaignStatus Describe(CampaignState state, in LedgerSummary counts, ModelStatus model) =>
        new()
        {
            Id = campaign.Id,
            Settings = state.Settings with { NamesUnit = false },
            Paused = state.Paused,
            PriceUnit = PriceUnitOf(counts.Last),
            LastBidAt = Traffic.LastBidAt,
            ModelVersion = model.Serving is null ? 0 : state.VersionBase + model.Serving.Version,
            Model = model.Description,
            ModelPublishedAt = model.Serving?.PublishedAt,
            LastFit = model.LastFit,
            FailedFits = model.FailedFits,
            FittedOutcomes = state.Fitted,
            NextFitAt = counts.Outcomes + model.UntilFit,
            Outcomes = counts.Outcomes,
            Wins = counts.Purchases.Wins,
            Spend = counts.Purchases.Spend.ToNumber(),
            Surplus = counts.Purchases.Surplus.ToNumber(),
            SilentLosses = counts.SilentLosses,
            Pending = counts.Pending,
            OtherLosses = counts.Counters.OtherLosses,
            DroppedPrices = counts.Counters.DroppedPrices,
        };
}
