namespace BidOrleans.Simulator.World;

/// <summary>Draws what goes wrong. All of it begins in the first half of a run, and lasts a minute at most.</summary>
internal sealed class Troubles(Scenario scenario, Random random)
{
    private readonly double at = random.Between(0.05, 0.42) * scenario.Seconds;
    private readonly double seconds = Math.Round(random.OnLogScale(2, 60));
    private readonly int victim = random.Next(60);
    private readonly string campaign = random.OneOf([.. scenario.Campaigns]).Id;

    /// <summary>
    /// Half of the troubles come hard on the one before, since the worst faults are in their combinations.
    /// </summary>
    public static Happening[] Draw(Scenario scenario, Random random)
    {
        var troubles = new List<Happening>();
        for (var count = random.Next(1, 7); troubles.Count < count; )
        {
            if (new Troubles(scenario, random).DrawOne() is not { } trouble)
                continue;
            var follows = troubles.Count > 0 && random.Happens(0.5);
            troubles.Add(follows ? trouble with { At = troubles[^1].At + random.Between(0, 8) } : trouble);
        }

        // A paced budget cannot run far ahead, so only a bare cap can be squeezed to its end, and it always is.
        var bareCap = scenario.Campaigns.FirstOrDefault(plan => plan.Settings.Budget is { IsPaced: false });
        if (bareCap is not null && new Troubles(scenario, random).Squeeze(bareCap) is { } squeeze)
            troubles.Add(squeeze);
        return [.. troubles];
    }

    /// <summary>Null if what was drawn cannot happen in this scenario.</summary>
    private Happening? DrawOne() => random.OneOf(OfSilos, OfSilos, OfLinks, OfNotices, OfPeople, OfBudgets)();

    private Happening? OfBudgets() =>
        Squeeze(scenario.Campaigns.FirstOrDefault(plan => plan.Settings.Budget?.Total is not null));

    /// <summary>
    /// The hardest moment for a cap: the last of the money is in flight, every bid wins, and then something breaks.
    /// </summary>
    private Happening? Squeeze(CampaignPlan? capped)
    {
        if (capped is null || random.OneOf(OfSilos, OfLinks)() is not { } fault)
            return null;
        var share = random.Between(0.6, 0.97);
        return new(
            at,
            $"prices fall to 0, and once {share:0%} of the budget of {capped.Id} is billed, {fault.Name}",
            async run =>
            {
                const double LongestWait = 60;
                run.Track(run.SpoilAsync(Spoil.FreeImpressions, LongestWait + seconds));
                var account = run.Accounts[capped.Id];
                var giveUpAt = run.Now + LongestWait;
                while (account.Bill < share * account.Settings.Budget!.Total && run.Now < giveUpAt)
                    await run.Cluster.WaitAsync(0.5);
                await fault.Play(run);
            }
        );
    }

    private Happening? OfSilos() =>
        random.Next(9) switch
        {
            0 => Outage("a silo is killed", faults => faults.KillAsync(victim)),
            1 or 2 => Outage($"a silo is frozen for {seconds} s", faults => faults.FreezeAsync(victim, seconds)),
            3 or 4 => Outage($"a silo is cut off from the others for {seconds} s", faults =>
                faults.CutOffAsync(victim, seconds)
            ),
            5 => Outage("a silo is restarted", faults => faults.RestartAsync(victim)),
            6 => Outage("every silo is killed", faults => faults.KillAllAsync()),
            7 => Outage("idle campaigns leave memory", faults => faults.DeactivateAsync()),
            _ => ClockJump(),
        };

    private Happening? ClockJump()
    {
        var error = random.OneOf(-1, 1) * Math.Round(random.OnLogScale(3, 3600));

        // A silo that is alone has no other clock to go by, and believes a jump that lasts.
        var lasts = scenario.Silos == 1 ? Math.Min(seconds, 3) : seconds;
        return Outage($"a silo's clock is {error:+0;-0} s out for {lasts} s", faults =>
            faults.JumpClockAsync(victim, error, lasts)
        );
    }

    private Happening? OfLinks() =>
        random.Next(5) switch
        {
            0 => Outage($"the store is away for {seconds} s", faults =>
                faults.FailStoreAsync(refused: 1, unanswered: 0, seconds)
            ),
            1 or 2 => Outage($"the store fails, or writes and times out, for {seconds} s", faults =>
                faults.FailStoreAsync(refused: 0.05, unanswered: 0.2, seconds)
            ),
            3 => Outage($"the network is congested for {seconds} s", faults => faults.CongestAsync(seconds)),
            _ => Outage($"the gateway is cut off for {seconds} s", faults => faults.CutOffGatewayAsync(seconds)),
        };

    private Happening? OfNotices() =>
        random.Next(11) switch
        {
            10 => Resent(),
            0 => Spell("a fifth of the notices come after their deadline", Spoil.LateNotices),
            1 => Spell("a tenth of the loss notices are lost", Spoil.LostLosses),
            2 => Spell("notices give prices in another unit", Spoil.WrongPrices),
            3 => Spell("notices are held up, and then all sent", Spoil.HeldNotices),
            4 => Settled("win notices are lost", random.OneOf(Spoil.LostWins, Spoil.MostWinsLost)),
            5 => Settled("every creative is blocked", Spoil.BlockedCreative),
            6 => Spell("values are 1,000 times too high", Spoil.ValuesTooHigh),
            7 => Spell("win notices give a second price of 0, and true bills follow", Spoil.ClearingPriceOfZero),
            _ => Spell("prices fall to 0, and notices take as long as they may", Spoil.FreeImpressions),
        };

    private Happening OfPeople() =>
        random.Next(7) switch
        {
            0 => new(at, $"{campaign} is paused for {seconds} s", run => run.Operator.PauseAsync(campaign, seconds)),
            1 => new(at, $"{campaign} is deleted, and created again", run => run.Operator.RecreateAsync(campaign)),
            2 => Spell("outcomes give their bids in micros, and are sent again rightly", Spoil.PlacedBidInMicros),
            3 => new(at, "every auction has one id for a third of the run", run =>
                run.SpoilAsync(Spoil.OneRequestId, scenario.Seconds / 3)
            ),
            4 => new(at, $"{campaign} is rolled back {seconds} s", run =>
                run.Operator.RollBackAsync(campaign, seconds)
            ),
            _ => new(at, $"{campaign} is exported, deleted and restored", run => run.Operator.RestoreAsync(campaign)),
        };

    private Happening Outage(string name, Func<Faults, Task> fault) =>
        new(at, name, run => run.DuringOutageAsync(() => fault(run.Faults)));

    private Happening Settled(string name, Spoil spoil) =>
        new(at, $"{name} for {seconds} s, and then the bills are booked", async run =>
        {
            await run.SpoilAsync(spoil, seconds);
            await run.Operator.BookBillsAsync();
        });

    private Happening Resent() =>
        new(
            at,
            $"win notices are lost for {seconds} s, the bills are booked, and then the notices are sent",
            async run =>
            {
                await run.SpoilAsync(Spoil.WinsKeptBack, seconds);
                await run.Operator.BookBillsAsync();
                await run.Operator.SendKeptWinsAsync();
            }
        );

    private Happening Spell(string name, Spoil spoil) =>
        new(at, $"{name} for {seconds} s", run => run.SpoilAsync(spoil, seconds));
}

/// <summary>The ways in which exchanges and bidders go wrong for a while.</summary>
internal enum Spoil
{
    LateNotices,
    LostLosses,
    WrongPrices,
    FreeImpressions,
    LostWins,
    MostWinsLost,

    /// <summary>On the plain routes, the bidder fails to report its wins, and finds them again later.</summary>
    WinsKeptBack,
    HeldNotices,
    BlockedCreative,
    ValuesTooHigh,
    OneValueInMicros,
    AllInMicros,
    PlacedBidInMicros,
    OneRequestId,
    ClearingPriceOfZero,
}
