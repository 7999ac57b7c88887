global using BidOrleans.Messages;
global using Orleans;
global using Orleans.Concurrency;
