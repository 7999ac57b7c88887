namespace BidOrleans.Simulator.Notices;

/// <summary>
/// A day of a campaign that sets nothing but its budget, which is half of what it would spend with none.
/// </summary>
/// <param name="Seed">Of the auctions, and of all else that is drawn.</param>
/// <param name="OftenWins">Whether 40% of its bids win, or 2%.</param>
internal sealed record NoticeDay(int Seed, bool OftenWins)
{
    public const string Id = SmallCampaign.Id;
    public const double WholeDay = 86_400;

    private readonly Random random = new((int)(new Learning.SeededRandom((ulong)Seed).NextBits() >> 33));

    /// <summary>
    /// Where delays are short, a day's auctions are played in this time, since idle timers are most of the cost.
    /// </summary>
    public double Seconds { get; init; } = OftenWins ? 1200 : 4320;

    /// <summary>About how many wins its budget buys.</summary>
    public double Wins { get; init; } = 2000;

    public Random Random => random;

    /// <summary>It hears only of its wins, each in its own time.</summary>
    /// <param name="slowest">The seconds that they may take. Half of them come in a thirtieth of that.</param>
    public Scenario OnOneExchange(double slowest)
    {
        var (level, winRate) = OftenWins ? (0.48, 0.4) : (3.1, 0.02);
        var day = SmallCampaign.Flight(Seed, TimeSpan.FromSeconds(Seconds), level, Wins / winRate, Told.WinsOnly);
        var stream = day.Streams[0];
        var campaign = stream.Campaigns[0] with { Settings = new() { Budget = stream.Campaigns[0].Settings.Budget } };
        var batch = (int)Math.Clamp(stream.PerSecond, 1, 16);
        return day with
        {
            Streams =
            [
                stream with
                {
                    Campaigns = [campaign],
                    SlowestNotice = slowest,
                    MedianNotice = slowest / 30,
                    Batch = batch,
                },
            ],
        };
    }

    public Scenario OnThreeExchanges(double slowest, bool withBills)
    {
        var day = OnOneExchange(slowest);
        var third = day.Streams[0] with { PerSecond = day.Streams[0].PerSecond / 3 };
        string[] names = ["verve", "smaato", "digitalturbine"];
        day = day with { Streams = Array.ConvertAll(names, name => third with { Exchange = name }) };
        return withBills ? WithBills(day) : day;
    }

    /// <summary>Over OpenRTB, where wins are told within a second and billed as they are shown.</summary>
    public static Scenario WithBills(Scenario day) =>
        day.WithSettings(settings =>
                settings with
                {
                    Budget = settings.Budget! with
                    {
                        Total = settings.Budget.Total / 1000,
                        Daily = settings.Budget.Daily / 1000,
                    },
                }
            )
            .WithStreams(stream =>
                stream with
                {
                    Pages = ExchangePages.Real.Single(pages => pages.Name == (stream.Exchange ?? "verve")) with
                    {
                        SendsLosses = false,
                    },
                    SlowestWin = 1,
                    IsCpm = true,
                    SellsBannersAtFirstPrice = true,
                    Batch = 1,
                }
            );
}

internal static class ScenarioEdits
{
    public static Scenario WithStreams(this Scenario scenario, Func<StreamPlan, StreamPlan> change) =>
        scenario with
        {
            Streams = [.. scenario.Streams.Select(change)],
        };

    public static Scenario WithSettings(this Scenario scenario, Func<CampaignSettings, CampaignSettings> change) =>
        scenario.WithStreams(stream =>
            stream with
            {
                Campaigns = [.. stream.Campaigns.Select(plan => plan with { Settings = change(plan.Settings) })],
            }
        );
}
