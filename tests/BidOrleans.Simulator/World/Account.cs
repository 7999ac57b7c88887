namespace BidOrleans.Simulator.World;

/// <summary>A win that the exchange will bill.</summary>
/// <param name="AskedAt">The second at which its bid was asked for.</param>
/// <param name="AnsweredAt">When the bid came.</param>
/// <param name="Cost">What it adds to the bill.</param>
/// <param name="HasTicket">
/// A fallback has none, and the product does not count it.
/// </param>
internal sealed record Sale(double AskedAt, double AnsweredAt, double Cost, bool HasTicket)
{
    /// <summary>What the bidder said that it was worth, in money.</summary>
    public double Value { get; init; }

    public string? Arm { get; init; }

    public string? Exchange { get; init; }

    /// <summary>Its notice was first sent after the bid's deadline.</summary>
    public bool IsLate { get; set; }

    /// <summary>Its notice was lost for good, so only an adjustment can book it.</summary>
    public bool IsUnheard { get; set; }

    public bool IsAdjustedFor { get; set; }
}

/// <summary>
/// A campaign's settings and whether it is paused, from when they were asked for until they were replaced.
/// </summary>
internal sealed record Terms(CampaignSettings Settings, bool IsPaused)
{
    public double? ReplacedAt { get; set; }
}

/// <summary>The outside world's books for one campaign, kept without a look into the product.</summary>
internal sealed class Account(CampaignPlan plan)
{
    public string Id => plan.Id;

    public double Worth => plan.Worth;

    /// <summary>The latest, and every earlier one that a silo or the gateway may still be going by.</summary>
    public Terms[] PossibleTerms { get; set; } = [new(plan.Settings, IsPaused: false)];

    public CampaignSettings Settings => PossibleTerms[^1].Settings;

    /// <summary>The greatest total that it has had.</summary>
    public double? GreatestTotal { get; set; } = plan.Settings.Budget?.Total;

    /// <summary>Those of the present campaign of this id.</summary>
    public List<Sale> Sales { get; set; } = [];

    /// <summary>The prices of its wins whose ads were never shown, and so never billed.</summary>
    public List<double> Unshown { get; } = [];

    /// <summary>Then the buyer's own bids decide what is spent.</summary>
    public bool WasInShadow => plan.Settings.Holdout?.Share == 1;

    public bool ReservesExpected => plan.Settings.Budget?.Reserve == Budget.Expected;

    public bool WasRecreated { get; set; }

    /// <summary>It said that no outcome had come, when it had indeed won nothing.</summary>
    public bool WasWarnedBeforeAnyWin { get; set; }

    /// <summary>While this is set, the bidder leaves the campaign out.</summary>
    public bool IsWithdrawn { get; set; }

    public bool IsBeingRestored { get; set; }

    public bool IsAway => IsWithdrawn || IsBeingRestored;

    /// <summary>Each notice of a win that has been acknowledged, with the second at which it was.</summary>
    public List<(double At, Func<Task> Send)> Acknowledged { get; } = [];

    /// <summary>For each notice that is on its way, when its bid was asked for.</summary>
    public List<double> Undelivered { get; } = [];

    /// <summary>The wins that the bidder has failed to report, each with the call that would.</summary>
    public List<(Sale Sale, Func<Task> Send)> KeptBack { get; } = [];

    /// <summary>Each warning's first message.</summary>
    public SortedDictionary<string, string> Warnings { get; } = new(StringComparer.Ordinal);

    /// <summary>The highest that the status has shown.</summary>
    public long ModelVersion { get; set; }

    /// <summary>The auctions in the holdout, less the number that its share leads one to expect.</summary>
    public double HoldoutExcess { get; set; }

    public double HoldoutVariance { get; set; }

    /// <summary>What its bids in the last stretch earn on average, by the true prices.</summary>
    public double LastSurplus { get; set; }

    /// <summary>The same for all its bids.</summary>
    public double Surplus { get; set; }

    /// <summary>A line for each look at its status.</summary>
    public List<string> Looks { get; } = [];

    /// <summary>At the last look.</summary>
    public CampaignStatus? Status { get; set; }

    /// <summary>Whether the exchange billed more than one of its limits.</summary>
    public bool WasBilledOver { get; set; }

    /// <summary>What it had learned of its exchanges at the end.</summary>
    public IReadOnlyList<ExchangeNotices> Notices { get; set; } = [];

    /// <summary>The manual says that no money is freed until wins have been heard by each route.</summary>
    public bool AwaitsFirstWins => Notices.Any(exchange => exchange.WaitSeconds is null);

    public IReadOnlyList<CampaignDay> Days { get; set; } = [];

    /// <summary>The totals of a list that has this campaign alone.</summary>
    public CurrencyTotal? Listed { get; set; }

    public double Bill => Sales.Sum(sale => sale.Cost);
}
