namespace BidOrleans.Simulator.World;

/// <summary>
/// A careful person at the controls, who does one thing at a time, follows the manual, and reads the status now and
/// then.
/// </summary>
internal sealed class Operator(Simulation run)
{
    /// <summary>After a call that may or may not have landed, this leaves it time to do so before the next.</summary>
    private const double PauseSeconds = 12;

    private readonly AsyncLock hands = new();
    private int bills;

    private BidOrleansClient Client => run.Cluster.Client;

    public Task CreateAsync(Account account) =>
        InsistAsync(() => Client.PutCampaignAsync(account.Id, account.Settings with { Cpm = account.Settings.Cpm }));

    public async Task ChangeAsync(string id, Func<CampaignSettings, CampaignSettings> change)
    {
        using var turn = await hands.EnterAsync();
        var account = run.Accounts[id];
        var settings = change(account.Settings);
        account.GreatestTotal = Math.Max(account.GreatestTotal ?? 0, settings.Budget?.Total ?? 0);
        await MoveToAsync(account, new(settings, IsPaused: false), () => Client.UpdateCampaignAsync(id, change));
    }

    public async Task PauseAsync(string id, double seconds)
    {
        using var turn = await hands.EnterAsync();
        await SetPausedAsync(id, true);
        await run.Cluster.WaitAsync(seconds);
        await SetPausedAsync(id, false);
    }

    /// <summary>Notices of the old campaign's bids go on coming, and must not count for the new one.</summary>
    public async Task RecreateAsync(string id)
    {
        using var turn = await hands.EnterAsync();
        var account = run.Accounts[id];
        account.IsWithdrawn = true;
        await DeleteAsync(account);
        account.Sales = [];
        account.WasRecreated = true;
        await CreateAsync(account);
        await run.UntilChangesAreInForceAsync();
        account.ModelVersion = 0;
        account.IsWithdrawn = false;
    }

    /// <summary>
    /// A restore goes back to the moment of the export, so later outcomes are sent again before bids resume. The bidder
    /// goes on asking throughout.
    /// </summary>
    public async Task RestoreAsync(string id)
    {
        using var turn = await hands.EnterAsync();
        var account = run.Accounts[id];
        await SetPausedAsync(id, true);
        await run.UntilChangesAreInForceAsync();
        var exportedAt = run.Now;
        byte[] export = [];
        await InsistAsync(async () => export = await run.Cluster.Gateway.ExportAsync(id));
        account.IsBeingRestored = true;
        await DeleteAsync(account);
        await run.Cluster.WaitAsync(5);
        await InsistAsync(async () =>
        {
            if (await Client.SummarizeAsync(id, CancellationToken.None) is null)
                await run.Cluster.Gateway.RestoreAsync(id, export);
        });
        account.ModelVersion = 0;
        account.IsBeingRestored = false;
        await run.UntilChangesAreInForceAsync();
        await Task.WhenAll(
            account
                .Acknowledged.FindAll(notice => notice.At >= exportedAt)
                .Select(notice => run.InsistAsync(notice.Send, pauseSeconds: 1))
        );
        await SetPausedAsync(id, false);
    }

    /// <summary>Books the invoice for the bids so far, once each of their notices that will come has.</summary>
    public async Task BookBillsAsync()
    {
        var until = run.Now;
        await run.Cluster.WaitAsync(run.Scenario.Streams.Max(stream => stream.SlowestNotice) + 3);
        while (run.Accounts.Values.Any(account => account.Undelivered.Exists(askedAt => askedAt <= until)))
            await run.Cluster.WaitAsync(1);

        using var turn = await hands.EnterAsync();
        foreach (var account in run.Accounts.Values)
        {
            var unheard = account.Sales.FindAll(sale =>
                sale is { HasTicket: true, IsUnheard: true, IsAdjustedFor: false } && sale.AskedAt <= until
            );
            unheard.ForEach(sale => sale.IsAdjustedFor = true);
            foreach (var adjustment in AdjustmentsFor(unheard, until))
                await InsistAsync(() => Client.AdjustSpendAsync(account.Id, adjustment));
        }
    }

    /// <summary>Reports the wins that were kept back, though their invoice has been booked.</summary>
    public async Task SendKeptWinsAsync()
    {
        using var turn = await hands.EnterAsync();
        foreach (var account in run.Accounts.Values)
        {
            foreach (
                var (sale, send) in account.KeptBack.FindAll(kept =>
                    kept.Sale is { IsUnheard: true, IsAdjustedFor: true }
                )
            )
            {
                await InsistAsync(send);
                sale.IsUnheard = false;
            }
        }
    }

    public async Task RollBackAsync(string id, double seconds)
    {
        using var turn = await hands.EnterAsync();
        var before = run.Scenario.Start.AddSeconds(run.Now - seconds);
        await InsistAsync(() => UnlessAsync(Refusal.Conflict, Client.RollBackAsync(id, before)));
    }

    /// <summary>
    /// As a list of campaigns does, since a full status would wake a trainer that had been forgotten.
    /// </summary>
    public async Task LookAsync(Account account)
    {
        var wasCalm = run.IsCalm && !account.IsAway;
        var looking = Client.SummarizeAsync(account.Id, CancellationToken.None);
        await ((Task)looking).Settled();
        if (!looking.IsCompletedSuccessfully || looking.Result is not { } status)
            return;
        account.Status = status;
        account.Looks.Add(LineOf(status, account));

        foreach (var (code, message) in status.WarningCodes.Zip(status.Warnings))
            account.Warnings.TryAdd(code, $"at {run.Now:0} s, {message}");
        account.WasWarnedBeforeAnyWin |=
            account.Sales.Count == 0 && status.WarningCodes.Contains(WarningCodes.NoOutcomes);
        if (!wasCalm || !run.IsCalm || account.IsAway)
            return;
        if (status.ModelVersion < account.ModelVersion)
        {
            run.Violate(
                Rule.Safety,
                "version",
                $"The model version of {account.Id} fell from {account.ModelVersion} to {status.ModelVersion}."
            );
        }

        account.ModelVersion = status.ModelVersion;
    }

    /// <summary>For the end of a run.</summary>
    public async Task ReadRecordsAsync(Account account)
    {
        await InsistAsync(async () => account.Notices = (await Client.GetCampaignAsync(account.Id)).Notices);
        await InsistAsync(async () => account.Days = (await Client.ListDaysAsync(account.Id)).Days);
        await InsistAsync(async () =>
        {
            var page = await Client.SearchCampaignsAsync(new() { Only = [account.Id] });
            account.Listed = page.Totals.SingleOrDefault();
        });
    }

    /// <summary>Each day's part of the bill is booked on that day.</summary>
    private IEnumerable<Adjustment> AdjustmentsFor(List<Sale> unheard, double until)
    {
        var midnight = run.Scenario.Midnight;
        var yesterdays = unheard.FindAll(sale => sale.AskedAt < midnight && midnight <= until);
        if (yesterdays.Count > 0)
            yield return Invoice(yesterdays, midnight - 0.001);
        yield return Invoice(unheard.Except(yesterdays), until);
    }

    private Adjustment Invoice(IEnumerable<Sale> unheard, double until) =>
        new($"bill-{++bills}", unheard.Sum(sale => sale.Cost))
        {
            Time = run.Scenario.Start.AddSeconds(until),
            Settles = true,
        };

    private string LineOf(CampaignStatus status, Account account)
    {
        var counts =
            $"{run.Now, 5:0} s: {account.Id} model {status.ModelVersion}, {status.Wins} wins of {status.Outcomes}, billed {Amounts.Plain(account.Bill)}";
        var money = status.Budget is { } budget
            ? $", planned {Amounts.Plain(budget.Planned)}, reserved {Amounts.Plain(budget.Reserved)}, unconfirmed {Amounts.Plain(budget.Unconfirmed)}, multiplier {Amounts.Plain(budget.Multiplier)}"
            : "";
        return $"{counts}{money} {string.Join(' ', status.WarningCodes)}";
    }

    private Task InsistAsync(Func<Task> step) => run.InsistAsync(step, PauseSeconds);

    /// <summary>There is no such campaign if an earlier try landed.</summary>
    private Task DeleteAsync(Account account) =>
        InsistAsync(() => UnlessAsync(Refusal.UnknownCampaign, Client.DeleteCampaignAsync(account.Id)));

    private static async Task UnlessAsync(Refusal expected, Task call)
    {
        try
        {
            await call;
        }
        catch (BidOrleansException refusal) when (refusal.Refusal == expected)
        {
            // Nothing is left to do.
        }
    }

    private Task SetPausedAsync(string id, bool isPaused)
    {
        var account = run.Accounts[id];
        return MoveToAsync(account, new(account.Settings, isPaused), () =>
            isPaused ? Client.PauseCampaignAsync(id) : Client.ResumeCampaignAsync(id)
        );
    }

    private async Task MoveToAsync(Account account, Terms next, Func<Task> step)
    {
        var before = account.PossibleTerms[^1];
        account.PossibleTerms = [.. account.PossibleTerms, next];
        await InsistAsync(step);
        before.ReplacedAt = run.Now;
    }
}
