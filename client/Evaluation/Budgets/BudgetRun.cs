using BidOrleans.Evaluation.Scoring;

namespace BidOrleans.Evaluation.Budgets;

/// <summary>A replay under one budget for all its auctions: our policies paced, and the outside pacers beside them.</summary>
internal sealed class BudgetRun(double amount, string objective, (long First, long Last)? times, Survey survey)
{
    public double Amount => amount;

    public string Objective => objective;

    public bool FollowsTime => times is not null;

    /// <summary>The first policy's.</summary>
    public List<PacePoint> Pace { get; private set; } = [];

    public List<Scorecard> Baselines { get; private set; } = [];

    /// <summary>What the first policy spends with no budget.</summary>
    public double UnconstrainedSpend { get; private set; }

    public async Task<Scorecard> PaceAsync(
        Replay replay,
        PolicySettings settings,
        Action<Play>? played = null,
        CancellationToken cancellation = default
    )
    {
        var clock = new ReplayClock(times, survey.Auctions);
        var shader = new PacedShader(settings, BudgetOver(clock) with { Total = amount / survey.SpendPerPrice }, clock);
        var card = await replay.RunAsync(settings.Policy, shader, played, clock.MoveTo, cancellation);
        shader.Finish(card.Spend / survey.SpendPerPrice);
        if (Pace.Count == 0)
        {
            Pace = shader.Pace.ConvertAll(point =>
                point with
                {
                    Spent = point.Spent * survey.SpendPerPrice,
                    Planned = point.Planned * survey.SpendPerPrice,
                }
            );
        }

        return card;
    }

    public async Task RunBaselinesAsync(
        Replay replay,
        PolicySettings settings,
        Action<Play>? played = null,
        CancellationToken cancellation = default
    )
    {
        var clock = new ReplayClock(times, survey.Auctions);
        var pacers = new OutsidePacers(BudgetOver(clock), clock, survey, settings.Seed);
        void Ride(Play play)
        {
            clock.MoveTo(play.Row, play.Number);
            pacers.Add(play);
            played?.Invoke(play);
        }

        await replay.RunAsync(settings.Policy, new DirectShader(settings), Ride, coming: null, cancellation);
        Baselines = pacers.Best();
        UnconstrainedSpend = pacers.UnconstrainedSpend;
    }

    /// <summary>Null if nearly all of the budget was spent.</summary>
    public string? WhyUnspent(Scorecard card)
    {
        const double NearlyAll = 0.95;
        if (card.Spend >= NearlyAll * amount)
            return null;
        var unspent = $"{Comparison.Percent(1 - (card.Spend / amount))} of the budget was not spent";
        if (objective == Budget.Surplus && UnconstrainedSpend < amount)
            return $"{unspent}, because no more was worth buying. With --objective value it bids higher, and spends more.";
        return $"{unspent}, because the auctions that came later did not have enough to buy.";
    }

    private Budget BudgetOver(ReplayClock clock) =>
        new()
        {
            Total = amount,
            Start = clock.Start,
            End = clock.End,
            Objective = objective,
        };
}
