namespace BidOrleans.Simulator.Notices;

/// <summary>
/// What came of one seed of a study: figures by name, the warnings that it showed, and what was drawn.
/// </summary>
internal sealed record Finding(string Case, Dictionary<string, double> Figures, string[] Warnings);

/// <summary>The measurements of what silence means. Each seed draws its own delays and faults.</summary>
internal static class NoticeStudies
{
    public static Dictionary<string, Func<NoticeDay, Finding>> All { get; } =
        new()
        {
            ["silence"] = Silence,
            ["lost-wins"] = LostWins,
            ["wins-stop"] = day => OneOfThree(day, new() { ShareOfWins = 0 }),
            ["wins-halve"] = day => OneOfThree(day, new() { ShareOfWins = 0.5 }),
            ["wins-slow"] = day => OneOfThree(day, new() { Slowness = 10 }),
            ["bills-stop"] = day => OneOfThree(day, new() { ShareOfBills = 0 }),
            ["bills-halve"] = day => OneOfThree(day, new() { ShareOfBills = 0.5 }),
            ["bills-slow"] = day => OneOfThree(day, new() { SlownessOfBills = 10 }),
            ["calm"] = Calm,
            ["no-notices"] = NoNotices,
            ["invoice"] = Invoice,
            ["collapse"] = Collapse,
            ["cold"] = Cold,
        };

    /// <summary>Where a run's looks at its status are written, if anywhere.</summary>
    public static TextWriter Looks { get; set; } = TextWriter.Null;

    /// <summary>
    /// Wins alone, or a tenth of the losses too. Its twin is the better of two settings that keep the budget.
    /// </summary>
    private static Finding Silence(NoticeDay day)
    {
        var slowest = day.Random.OneOf(1, 30, 600, 3600);
        var losses = day.Random.OneOf(0, 0.1);
        var scenario = (day with { Seconds = Math.Max(day.Seconds, 24 * slowest) })
            .OnOneExchange(slowest)
            .WithStreams(stream => stream with { Habits = new() { ShareOfLosses = losses } });
        var run = Play(scenario);
        double[] settings = [slowest + 1, slowest / 4.0];
        var twin = settings
            .Select(seconds => Play(scenario.WithSettings(each => each with { LossAfterSeconds = seconds })))
            .MaxBy(each => (BilledOf(each) <= 1, each.Surplus))!;
        return FindingOf(
            $"up to {slowest} s",
            run,
            ("surplus", run.Surplus / twin.Surplus),
            ("delivery", BilledOf(run) - BilledOf(twin))
        );
    }

    private static Finding LostWins(NoticeDay day)
    {
        var heard = day.Random.Between(0.4, 0.9);
        var scenario = (day with { Wins = 1100 })
            .OnOneExchange(slowest: 5)
            .WithStreams(stream =>
                stream with
                {
                    Told = Told.WinsAndLosses,
                    MedianNotice = null,
                    Habits = new() { ShareOfWins = heard },
                }
            );
        return FindingOf("all", Play(scenario));
    }

    private static Finding Calm(NoticeDay day) =>
        FindingOf(
            "all",
            Play(
                day.Seed % 2 == 0 ? day.OnOneExchange(slowest: 10) : day.OnThreeExchanges(slowest: 10, withBills: false)
            )
        );

    private static Finding OneOfThree(NoticeDay day, NoticeHabits habits)
    {
        var withBills = habits is not { ShareOfBills: 1, SlownessOfBills: 1 };
        var calm = (day with { Wins = withBills ? 1000 : 3000 }).OnThreeExchanges(
            slowest: withBills ? 3 : 10,
            withBills
        );

        var run = Play(
            calm with
            {
                Streams = [calm.Streams[0] with { LaterHabits = habits }, .. calm.Streams[1..]],
                BreaksAt = day.Random.Between(0.2, 0.9) * calm.Seconds,
            }
        );
        return FindingOf("all", run, ("surplus", run.Surplus / Play(calm).Surplus));
    }

    private static Finding NoNotices(NoticeDay day)
    {
        var isPaced = day.Random.Happens(0.5);
        var scenario = (day with { Wins = day.Random.OnLogScale(200, 2000) })
            .OnOneExchange(slowest: 5)
            .WithStreams(stream => stream with { Habits = new() { ShareOfWins = 0 } })
            .WithSettings(settings =>
                isPaced ? settings : settings with { Budget = new() { Total = settings.Budget!.Total } }
            );
        return FindingOf(isPaced ? "paced" : "a cap", Play(scenario));
    }

    /// <summary>A short first day, which ends at midnight, and then as many hours of the next.</summary>
    private static Finding Invoice(NoticeDay day)
    {
        var one = day.OnOneExchange(slowest: 10);
        var two = (
            one with
            {
                Start = one.Start.AddDays(2).AddSeconds(-one.Seconds),
                Seconds = 2 * one.Seconds,
                Midnight = one.Seconds,
            }
        );
        var scenario = NoticeDay
            .WithBills(
                two.WithSettings(settings =>
                    new()
                    {
                        Budget = new() { Daily = settings.Budget!.Total, End = two.Start.AddSeconds(two.Seconds) },
                    }
                )
            )
            .WithStreams(stream => stream with { Habits = new() { ShareOfBills = 0.75 } });
        var run = Play(scenario with { Changes = [new(one.Seconds + 120, "the invoice is booked", BookInvoiceAsync)] });
        var billed = run.Sales.Where(sale => sale.AskedAt >= one.Seconds).Sum(sale => sale.Cost);
        return new(
            "the next day",
            new() { ["billed"] = billed / run.Settings.Budget!.Daily!.Value },
            [.. run.Warnings.Keys]
        );
    }

    private static async Task BookInvoiceAsync(Simulation run)
    {
        var midnight = run.Scenario.Midnight;
        var invoice = run.Accounts[NoticeDay.Id].Sales.Where(sale => sale.AskedAt < midnight).Sum(sale => sale.Cost);
        var yesterday = (await run.Cluster.Client.ListDaysAsync(NoticeDay.Id)).Days[0];
        await run.Cluster.Client.AdjustSpendAsync(
            NoticeDay.Id,
            new("invoice", invoice - yesterday.Spend)
            {
                Time = run.Scenario.Start.AddSeconds(midnight).AddMilliseconds(-1),
                Exchange = yesterday.Exchange,
                Settles = true,
            }
        );
    }

    /// <summary>Prices fall to 0 once a drawn share of the budget has been billed.</summary>
    private static Finding Collapse(NoticeDay day)
    {
        var (isPaced, share) = (day.Random.Happens(0.5), day.Random.Between(0.1, 0.98));
        var scenario = (
            day with
            {
                Wins = day.Random.OnLogScale(200, 2000),
                Seconds = day.Random.OnLogScale(400, 4000),
            }
        )
            .OnOneExchange(slowest: day.Random.OnLogScale(2, 100))
            .WithSettings(settings =>
                settings with
                {
                    Budget = settings.Budget! with
                    {
                        Reserve = Budget.Expected,
                        End = isPaced ? settings.Budget.End : null,
                    },
                }
            );
        async Task CollapseAsync(Simulation run)
        {
            var account = run.Accounts[NoticeDay.Id];
            while (BilledOf(account) < share && run.Now < scenario.Seconds)
                await run.Cluster.WaitAsync(0.5);
            await run.SpoilAsync(Spoil.FreeImpressions, Math.Max(0, scenario.Seconds - run.Now));
        }

        return FindingOf(
            isPaced ? "paced" : "a cap",
            Play(scenario with { Troubles = [new(0, "prices fall to 0", CollapseAsync)] })
        );
    }

    /// <summary>The cost of the first 100 wins, over that of the last 1,000.</summary>
    private static Finding Cold(NoticeDay day)
    {
        var (told, slowest) = (day.Random.OneOf(Enum.GetValues<Told>()), day.Random.OneOf(1, 30, 300));
        var scenario = (day with { Seconds = 1000, Wins = day.OftenWins ? 1600 : 200 })
            .OnOneExchange(slowest)
            .WithStreams(stream => stream with { Told = told })
            .WithSettings(_ => new());
        var run = Play(scenario with { Prices = scenario.Prices with { Level = 0.1, Swing = 0 } });
        var ratio =
            run.Sales.Take(100).Average(sale => sale.Cost) / run.Sales.TakeLast(1000).Average(sale => sale.Cost);
        return new($"{told}, up to {slowest} s", new() { ["cost"] = ratio }, [.. run.Warnings.Keys]);
    }

    private static double BilledOf(Account account) => account.Bill / account.Settings.Budget!.Total!.Value;

    private static Finding FindingOf(string name, Account run, params (string Name, double Value)[] figures) =>
        new(name, figures.Prepend((Name: "billed", Value: BilledOf(run))).ToDictionary(), [.. run.Warnings.Keys]);

    private static Account Play(Scenario scenario)
    {
        using var run = new Simulation(scenario).Play();
        var account = run.Accounts[NoticeDay.Id];
        account
            .Looks.Concat(account.Warnings.Values)
            .Concat(account.Notices.Select(exchange => exchange.Summary))
            .ToList()
            .ForEach(Looks.WriteLine);
        return account;
    }
}
