using BidOrleans.Simulator.Exchanges;
using BidOrleans.Simulator.World;
using Scenario = BidOrleans.Simulator.World.Scenario;

namespace BidOrleans.Tests.Simulation;

/// <summary>
/// Each exchange's mock in the simulator, for about 200 wins, with one field of its profile set wrongly.
/// </summary>
public sealed class ProfileMistakeTests
{
    private const double Seconds = 120;

    private static readonly string[] Mistakes =
    [
        "AuctionType=1",
        "AuctionType=2",
        "Win=nurl",
        "Win=burl",
        "Win=feedback",
        "WinPriceMacro=${AUCTION_PRICE}",
        "LossPriceMacro=${NO_SUCH_MACRO}",
        "ZeroIsNoPrice=true",
        "ZeroIsUnknown=false",
        "VideoNurlIsMarkup=false",
        "SendsLosses=false",
        "LossAfterSeconds=0",
        "BillWithinSeconds=0.1",
        "PriceStep=0.5",
        "MaxUrlLength=100",
        "MaxTokenLength=64",
        "MaxResponseBytes=300",
        "PriceEncoding=plain",
        "PriceEncoding=micros",
        "PriceEncoding=base64",
        $"IntegrityKey={PriceCipher.EncryptionKey}",
        $"EncryptionKey={PriceCipher.IntegrityKey}",
    ];

    public static TheoryData<string> Names => [.. ExchangePages.Real.Select(pages => pages.Name)];

    [SkippableTheory, MemberData(nameof(Names))]
    public void Spend_still_equals_the_bill_or_the_campaign_warns(string name)
    {
        Machine.NeedTime();
        var sound = ScenarioOn(ExchangePages.Real.Single(pages => pages.Name == name));

        var rightly = Play(sound);
        var silent = Mistakes.Where(mistake =>
            Play(sound with { ProfileMistakes = new() { [mistake.Split('=')[0]] = mistake.Split('=', 2)[1] } })
                is (false, [])
        );

        Assert.True(rightly.Holds);
        Assert.Empty(rightly.Warnings);
        Assert.Empty(silent);
    }

    private static Scenario ScenarioOn(ExchangePages pages)
    {
        var flight = SmallCampaign.Flight(
            seed: 1,
            TimeSpan.FromSeconds(Seconds),
            level: 0.6,
            auctions: 420,
            Told.EveryPrice
        );
        var settings = new CampaignSettings
        {
            LossAfterSeconds = 6,
            Cpm = true,
            Budget = new() { Total = 0.25 },
        };
        var stream = flight.Streams[0] with
        {
            Pages = pages,
            IsCpm = true,
            Batch = 1,
            Campaigns = [new(SmallCampaign.Id, settings, Worth: 1)],
        };
        return flight with { Streams = [stream] };
    }

    /// <summary>Running out of money is no sign of a mistake.</summary>
    private static (bool Holds, string[] Warnings) Play(Scenario scenario)
    {
        using var run = new Simulator.Simulation(scenario).Play();
        var account = run.Accounts[SmallCampaign.Id];
        var holds =
            Math.Abs(account.Status!.Spend - account.Bill) <= 0.001 * account.Bill
            && account.Bill <= account.Settings.Budget!.Total;
        return (holds, [.. account.Warnings.Keys.Except(["budget-underspend"])]);
    }
}
