namespace BidOrleans.Engine.Budgets;

/// <summary>
/// Holds a campaign's pacer and the record of its spend against plan, and now and then stores them with its state. A
/// crash loses a few minutes of what the pacer had learned, and nothing that the cap rests on.
/// </summary>
internal sealed class PacingKeeper(CampaignStore campaign, CurveSharing curves, SteadyClock clock)
{
    private const int PointsPerPeriod = 48;
    private const int MaxPoints = 4 * PointsPerPeriod;
    private const long LongestUnsaved = 300_000;

    private Kept? kept;
    private long savedAt;
    private Task saving = Task.CompletedTask;

    public Pacer Pacer => Open().Pacer;

    public IReadOnlyList<BudgetPoint> Points => Open().Points;

    /// <summary>Null if it has followed no budget or target.</summary>
    public PacingState? ToState() =>
        campaign.State.Settings.Pacing is not null && Pacer.Terms is { } terms
            ? new(terms.Budget, Codec.Encode(Pacer), [.. Points])
            {
                TargetReturn = terms.TargetReturn,
                HoldoutShare = terms.HoldoutShare,
            }
            : null;

    /// <summary>Brings the plans up to now, as a silo asks for money.</summary>
    public void Follow(PacingTerms terms, long now, Statement money)
    {
        Pacer.Follow(terms, now, money);
        if (terms.Budget.HasLimit)
            Record(terms.Budget, now, money);
        if (terms.Budget.IsPaced && campaign.State.Settings.Market is { } market)
            curves.ShareSoon(market, Pacer);
    }

    /// <summary>Stores the pacer in the background, if it is due.</summary>
    public void SaveSoon()
    {
        if (campaign.Current?.Settings.Pacing is null || !saving.IsCompleted)
            return;
        if (clock.Now - savedAt < Math.Clamp(Pacer.Horizon / 20, 5000, LongestUnsaved))
            return;
        savedAt = clock.Now;
        saving = campaign.ChangeAsync(() => campaign.SaveAsync(campaign.State with { Pacing = ToState() }));
        saving.Forget();
    }

    /// <summary>When there are too many points, a daily budget's oldest go, and a total's are thinned.</summary>
    private void Record(Budget budget, long now, Statement money)
    {
        var points = Open().Points;
        var period = budget.Total is not null && Pacer.TotalPlan.Exists ? Pacer.TotalPlan.Period.Length : Pacer.Horizon;
        if (points is [.., var last] && now - last.Time.ToUnixTimeMilliseconds() < period / PointsPerPeriod)
            return;
        var status = Pacer.StatusOf(budget, money);
        points.Add(new(DateTimeOffset.FromUnixTimeMilliseconds(now), status.Spent, status.Planned));
        if (points.Count <= MaxPoints)
            return;
        var densest = Enumerable.Range(1, points.Count - 2).MinBy(i => points[i + 1].Time - points[i - 1].Time);
        points.RemoveAt(budget.Total is null ? 0 : densest);
    }

    private Kept Open()
    {
        var state = campaign.State;
        if (kept?.Incarnation == state.Incarnation)
            return kept;
        var stored = state.Pacing;
        var pacer = stored?.ToPacer() ?? new();
        return kept = new(state.Incarnation, pacer, [.. stored?.Points ?? []]);
    }

    private sealed record Kept(long Incarnation, Pacer Pacer, List<BudgetPoint> Points);
}
