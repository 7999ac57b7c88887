using BidOrleans.Simulator.Checks;

namespace BidOrleans.Simulator;

internal enum Rule
{
    Safety,
    Progress,
    Quiet,
}

/// <summary>A broken promise. <paramref name="Kind"/> is a word by which like ones can be counted.</summary>
internal sealed record Violation(Rule Rule, string Kind, string Message);

/// <summary>One scenario, played from the creation of its campaigns until its last notice has been counted.</summary>
internal sealed class Simulation : IDisposable
{
    /// <summary>A change reaches every silo within a second, once nothing is in its way.</summary>
    private const double SecondsForAChange = 2;

    /// <summary>Time for the last leases to lapse and the last fits to end.</summary>
    private const double SecondsToSettle = 75;

    /// <summary>Whatever is still being tried this long after the last auction never will succeed.</summary>
    private const double SecondsToGiveUp = 600;

    private const int Looks = 40;
    private const int LooksPerRebuild = 15;

    private readonly List<Spoil> spoils = [];
    private int underWay;
    private int outages;
    private double outageEndedAt;

    public Simulation(Scenario scenario)
    {
        Scenario = scenario;
        Cluster = new(scenario.Seed, scenario.Start)
        {
            Settings = scenario.SiloSettings,
            EvictionTime = TimeSpan.FromSeconds(scenario.EvictionSeconds),
        };
        foreach (var stream in scenario.Streams.Where(stream => stream.Pages is not null))
            Cluster.Gateway.Configure(stream.Pages!.Name, ProfileOf(stream).Concat(scenario.ProfileMistakes));
        Faults = new(Cluster);
        Operator = new(this);
        Accounts = scenario.Campaigns.ToDictionary(plan => plan.Id, plan => new Account(plan));
    }

    public Scenario Scenario { get; }

    public SimulatedCluster Cluster { get; }

    public Faults Faults { get; }

    public Operator Operator { get; }

    public Dictionary<string, Account> Accounts { get; }

    public List<string> Story { get; } = [];

    /// <summary>The first of each kind.</summary>
    public List<Violation> Violations { get; } = [];

    /// <summary>A hash of every bid and of when it came, by which two runs are seen to be the same.</summary>
    public ulong Digest { get; private set; }

    /// <summary>Every way in which the world has been spoiled.</summary>
    public HashSet<Spoil> Spoiled { get; } = [];

    /// <summary>When the last trouble was over.</summary>
    public double TroublesEndedAt { get; private set; }

    /// <summary>In seconds.</summary>
    public double Now => Cluster.Now.TotalSeconds;

    /// <summary>Whether the cluster has been well for long enough to have caught up.</summary>
    public bool IsCalm => outages == 0 && Now >= outageEndedAt + SecondsForAChange;

    public Simulation Play()
    {
        Cluster.Run(Scenario.Silos, PlayAsync);
        foreach (var complaint in Cluster.Complaints)
            Violate(Rule.Safety, "failure", complaint);
        return this;
    }

    public void Violate(Rule rule, string kind, string message)
    {
        if (!Violations.Exists(earlier => earlier.Kind == kind))
            Violations.Add(new(rule, kind, message));
    }

    /// <summary>The run does not end until the task has.</summary>
    public void Track(Task task) => TrackAsync(task).Forget();

    /// <summary>Repeats a call until the cluster takes it.</summary>
    public async Task InsistAsync(Func<Task> call, double pauseSeconds)
    {
        while (true)
        {
            try
            {
                await call();
                return;
            }
            catch (BidOrleansException refusal) when (Now > Scenario.Seconds + SecondsToGiveUp)
            {
                Violate(
                    Rule.Progress,
                    "refused",
                    $"Long after the last fault, a call is still refused: {refusal.Message}"
                );
                return;
            }
            catch (BidOrleansException)
            {
                await Cluster.WaitAsync(pauseSeconds);
            }
        }
    }

    public async Task DuringOutageAsync(Func<Task> fault)
    {
        outages++;
        await fault();
        while (!Faults.IsSettled)
            await Cluster.WaitAsync(1);
        outages--;
        outageEndedAt = Now;
    }

    public async Task UntilChangesAreInForceAsync()
    {
        do await Cluster.WaitAsync(SecondsForAChange);
        while (!IsCalm);
    }

    public bool IsSpoiled(Spoil spoil) => spoils.Contains(spoil);

    /// <summary>Whether the world is spoiled in this way for one auction, which then ends it.</summary>
    public bool TakeSpoil(Spoil spoil) => spoils.Remove(spoil);

    public async Task SpoilAsync(Spoil spoil, double seconds)
    {
        spoils.Add(spoil);
        Spoiled.Add(spoil);
        await Cluster.WaitAsync(seconds);
        spoils.Remove(spoil);
        TroublesEndedAt = Now;
    }

    /// <summary>For each answer: a bid that was placed, or the reason for none.</summary>
    public void Inspect(Ask ask, StreamPlan stream, Placed? placed, string? reason, string? arm)
    {
        Digest = SeededRandom
            .For(Cluster.Now.Ticks, Digest ^ BitConverter.DoubleToUInt64Bits(placed?.Bid ?? 0))
            .NextBits();
        new BidChecks(this, ask, stream).Check(placed, reason, arm);
        var account = ask.Account;
        if (account.PossibleTerms.Length > 1 && IsCalm)
        {
            account.PossibleTerms = Array.FindAll(account.PossibleTerms, terms =>
                !(terms.ReplacedAt + SecondsForAChange < ask.Lot.Time)
            );
        }
    }

    public void NoteSurplus(Ask ask, double bid)
    {
        var lot = ask.Lot;
        if (!lot.IsFirstPrice)
            return;
        var surplus = ((ask.Account.Worth * lot.Value) - bid) * Scenario.Prices.ChanceOf(bid, lot.Placement, lot.Time);
        ask.Account.Surplus += surplus;
        ask.Account.LastSurplus += lot.Time >= Scenario.LastStretch ? surplus : 0;
    }

    public void NoteUnanswered(Lot lot, BidOrleansException refusal)
    {
        const double SecondsToRecover = 30;
        if (
            outages == 0
            && lot.Time > Math.Max(outageEndedAt, TroublesEndedAt) + SecondsToRecover
            && refusal.Refusal != Refusal.UnknownCampaign
        )
        {
            Violate(
                Rule.Progress,
                "unanswered",
                $"At {lot.Time:0} s, with nothing wrong, a bid failed: {refusal.Message}"
            );
        }
    }

    public void Dispose() => Cluster.Dispose();

    private static Dictionary<string, string> ProfileOf(StreamPlan stream)
    {
        var profile = stream.Pages!.Settings;
        if (stream is { SlowestWin: { } seconds, Campaigns: [{ Settings.LossAfterSeconds: not null }, ..] })
            profile["WinWithinSeconds"] = FormattableString.Invariant($"{seconds + 1}");
        return profile;
    }

    private async Task PlayAsync()
    {
        foreach (var account in Accounts.Values)
            await Operator.CreateAsync(account);
        foreach (var happening in Scenario.Changes.Concat(Scenario.Troubles))
            Track(HappenAsync(happening));
        Track(WatchAsync());
        await Task.WhenAll(Scenario.Streams.Select((stream, i) => Exchange.Of(this, stream, i).RunAsync()));
        while (underWay > 0)
            await Cluster.WaitAsync(1);
        await Cluster.WaitAsync(SecondsToSettle + Scenario.Streams.Max(stream => stream.SlowestNotice));
        foreach (var account in Accounts.Values)
        {
            account.Status = null;
            await Operator.LookAsync(account);

            // Notices that were held up have lengthened the wait, by at most eight times their delay.
            for (var waits = 0; waits < 16 && account.Status is { Pending: > 0 } or { Budget.Reserved: > 0 }; waits++)
            {
                await Cluster.WaitAsync(SecondsToSettle);
                await Operator.LookAsync(account);
            }

            // A member's last hand-over may have made a fit due just now.
            if (account.Status?.NextFitAt <= account.Status?.Outcomes)
            {
                await Cluster.WaitAsync(5);
                await Operator.LookAsync(account);
            }

            await Operator.ReadRecordsAsync(account);
            new BillChecks(this, account).Check();
        }

        new RebuildCheck(this).Check();
    }

    private async Task HappenAsync(Happening happening)
    {
        await Cluster.WaitAsync(happening.At - Now);
        var line = Story.Count;
        var began = Now;
        Story.Add(happening.Name);
        await happening.Play(this);
        Story[line] = $"{began, 5:0} s to {Now, 5:0} s: {happening.Name}";
        TroublesEndedAt = Now;
    }

    private async Task WatchAsync()
    {
        const int LooksOfPatience = 3;
        var looksWithWinsMissing = 0;
        for (var look = 1; Now < Scenario.Seconds; look++)
        {
            await Cluster.WaitAsync(Scenario.Seconds / Looks);
            foreach (var account in Accounts.Values)
                await Operator.LookAsync(account);
            if (look % LooksPerRebuild == 0)
                new RebuildCheck(this).Check();

            var areMissing = Accounts.Values.Any(account =>
                account.Status?.WarningCodes.Contains(WarningCodes.WinsMissing) == true
            );
            looksWithWinsMissing = areMissing && spoils.Count == 0 ? looksWithWinsMissing + 1 : 0;
            if (looksWithWinsMissing % LooksOfPatience == LooksOfPatience - 1 && Scenario.HasAttentiveOperator)
                Track(Operator.BookBillsAsync());
        }
    }

    private async Task TrackAsync(Task task)
    {
        underWay++;
        await task.Settled();
        if (task.Exception?.InnerException is { } failure)
            Violate(Rule.Safety, "failure", $"A caller got a failure of no known kind: {failure}");
        underWay--;
    }
}
